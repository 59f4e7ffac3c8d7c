/** Azimuth and elevation in degrees. The azimuth runs from the front (+z) towards the right (+x). */
export const VIEWS = {
  corner: [35, 22],
  front: [0, 0],
  back: [180, 0],
  left: [-90, 0],
  right: [90, 0],
  top: [0, 90],
  bottom: [0, -90],
};

/** sRGB and straight alpha. */
export const BACKGROUNDS = {
  paper: [0.94, 0.94, 0.95, 1],
  white: [1, 1, 1, 1],
  gray: [0.5, 0.5, 0.5, 1],
  black: [0, 0, 0, 1],
  transparent: [0, 0, 0, 0],
};

/** What turns each axis upwards. */
export const UP_AXES = { x: "rotateZ(pi / 2)", y: "scale(1)", z: "rotateX(-pi / 2)" };
