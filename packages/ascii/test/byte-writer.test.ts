import { ByteWriter, collectBytes } from "@arbalest/ascii";
import fc from "fast-check";
import { expect, test } from "vitest";

function written(write, digits?) {
  const bytes = collectBytes((sink) => {
    const out = new ByteWriter(sink, digits);
    write(out);
    out.flush();
  });
  return new TextDecoder().decode(bytes);
}

function spell(values, digits?) {
  const text = written((out) => {
    for (const value of values) out.real(value);
  }, digits);
  return text.trimEnd().split(" ");
}

test("every double reads back exactly", () => {
  const values = fc.sample(fc.double(), { seed: 3, numRuns: 20_000 });
  for (let k = 0; k < 200_000; k++) values.push(Math.sin(k) * 10 ** ((k % 50) - 25));
  for (let power = -1074; power < 1024; power++) values.push(2 ** power, 2 ** power * (1 - Number.EPSILON / 2));
  for (let power = -320; power < 309; power++) {
    for (const factor of [1, 1 - Number.EPSILON / 2, 1 + Number.EPSILON]) values.push(Number(`1e${power}`) * factor);
  }
  const texts = spell(values);
  expect(values.filter((value, k) => !Object.is(Number(texts[k]), value))).toEqual([]);
});

test("short decimals stay short", () => {
  const texts = ["0.1", "-2.5", "0.0003", "1e-5", "1.25e-7", "123456.789", "3000000000", "1e20", "0", "-0", "-7"];
  expect(spell(texts.map(Number))).toEqual(texts);
  expect(spell([-(2 ** 31), Number.NaN, -Infinity])).toEqual(["-2147483648", "NaN", "-Infinity"]);
});

test("a number of digits rounds to it", () => {
  expect(spell([Math.PI, -2 / 3e9, 123456789, 0.99999], 4)).toEqual(["3.142", "-6.667e-10", "123500000", "1"]);
});

test("rows end without a space, also where the buffer fills", () => {
  const text = written((out) => {
    for (let k = 0; k < 50_000; k++) {
      out.integer(k);
      out.integer(-k);
      out.endRow();
    }
  });
  expect(text).toBe(Array.from({ length: 50_000 }, (_, k) => `${k} ${-k}\n`).join(""));
});

test.each([0, 1, 2, 3, 200_000])("base 64 of %i bytes agrees with Node's", (length) => {
  const bytes = Uint8Array.from({ length }, (_, k) => 255 - 7 * k);
  expect(written((out) => out.base64(bytes))).toBe(Buffer.from(bytes).toString("base64"));
});
