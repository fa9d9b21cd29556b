export { type Following, type FollowOptions, follow } from "./follow.js";
export { type PngOptions, writePng } from "./png/write-png.js";
export { type PageOptions, writePage } from "./write-page.js";
