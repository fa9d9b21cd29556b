export { Follower, type FollowerOptions } from "./follower.js";
export { motionFeature } from "./run/motion-feature.js";
export { type NodePath, Sweeper } from "./sweeper.js";
