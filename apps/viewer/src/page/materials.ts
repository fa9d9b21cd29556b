import { DataTexture, DoubleSide, ShaderMaterial, Vector2, Vector4 } from "three";
import { AMBIENT_LIGHT, COLOUR_COUNT, NO_VALUE_COLOUR } from "../scene/colours.js";
import { NO_VALUE } from "../scene/surface.js";

/** Shared by all the materials. A point is cut away where clip.xyz · x exceeds clip.w. */
export const uniforms = {
  clip: { value: new Vector4(0, 0, 0, 1) },
  range: { value: new Vector2(0, 1) },
  colours: { value: new DataTexture(new Uint8Array(4 * COLOUR_COUNT), COLOUR_COUNT, 1) },
};

const FIELD_VERTEX = `
uniform vec4 clip;
uniform vec2 range;
attribute float value;
varying float beyond, level, missing;
varying vec3 seen;
void main() {
  beyond = dot(clip.xyz, position) - clip.w;
  missing = value < ${(NO_VALUE / 2).toExponential()} ? 1.0 : 0.0;
  level = missing > 0.5 ? 0.0 : (value - range.x) / (range.y - range.x);
  seen = (modelViewMatrix * vec4(position, 1.0)).xyz;
  gl_Position = projectionMatrix * vec4(seen, 1.0);
}`;

const FIELD_FRAGMENT = `
uniform sampler2D colours;
uniform bool shaded;
varying float beyond, level, missing;
varying vec3 seen;
void main() {
  float facing = shaded ? abs(normalize(cross(normalize(dFdx(seen)), normalize(dFdy(seen)))).z) : 1.0;
  if (beyond > 0.0) discard;
  vec3 colour = missing > 0.5 ? vec3(${NO_VALUE_COLOUR}) / 255.0 : texture2D(colours, vec2(level, 0.5)).rgb;
  gl_FragColor = vec4(colour * mix(${AMBIENT_LIGHT}, 1.0, facing), 1.0);
}`;

/** Colours triangles by the `value` of their vertices. They sit a little back, so that lines on them show. */
export function fieldMaterial(): ShaderMaterial {
  return new ShaderMaterial({
    uniforms: { ...uniforms, shaded: { value: false } },
    vertexShader: FIELD_VERTEX,
    fragmentShader: FIELD_FRAGMENT,
    side: DoubleSide,
    polygonOffset: true,
    polygonOffsetFactor: 1,
    polygonOffsetUnits: 2,
  });
}

const LINE_VERTEX = `
uniform vec4 clip;
uniform float lift;
varying float beyond;
void main() {
  beyond = dot(clip.xyz, position) - clip.w - lift;
  gl_Position = projectionMatrix * (modelViewMatrix * vec4(position, 1.0) + vec4(0.0, 0.0, lift, 0.0));
}`;

const LINE_FRAGMENT = `
uniform vec4 colour;
varying float beyond;
void main() {
  if (beyond > 0.0) discard;
  gl_FragColor = colour;
}`;

/** Its `lift` brings the lines towards the eye. */
export function lineMaterial(...colour: [number, number, number, number]): ShaderMaterial {
  return new ShaderMaterial({
    uniforms: { clip: uniforms.clip, colour: { value: new Vector4(...colour) }, lift: { value: 0 } },
    vertexShader: LINE_VERTEX,
    fragmentShader: LINE_FRAGMENT,
    transparent: true,
  });
}
