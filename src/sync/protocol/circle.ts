export type CircleView = object;
