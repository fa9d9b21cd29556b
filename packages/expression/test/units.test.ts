import { parseUnits } from "@arbalest/expression";
import { expect, test } from "vitest";

test.each([
  ["W/m/K", "kg.m/(s^3.K)"],
  ["W/(m.K)", "kg.m/(s^3.K)"],
  ["kW m^-1 K^-1", "kg.m/(s^3.K)"],
  ["J/kg.K", "m^2/(s^2.K)"],
  ["mPa*s", "kg/(m.s)"],
  ["m2 s-1", "m^2/s"],
  ["µmol/m³", "mol/m^3"],
  ["m^(1/2)/min", "m^0.5/s"],
  ["(m/s)**2", "m^2/s^2"],
  ["V/A/ohm", "1"],
  ["F.V/C", "1"],
  ["T.m^2/Wb*H*S/s", "1"],
  ["1/s", "1/s"],
  ["", "1"],
])("%s is %s", (text, base) => {
  expect(`${parseUnits(text)}`).toBe(base);
  expect(parseUnits(base).equals(parseUnits(text))).toBe(true);
});

test.each(["furlong", "m/", "(m", "m^", "m^(1/0)", "kg//s", "per cent"])("%s is only a label", (text) => {
  expect(parseUnits(text)).toBeUndefined();
});
