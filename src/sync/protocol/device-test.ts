// What the "Test this device" page and the server agree on. URLs are relative to the room.

/** The clicks repeat exactly after this long, which is a whole number of AAC frames. */
export const CLICK_LOOP_SECONDS = 8;
export const CLICK_TRACK_SECONDS = 75 * CLICK_LOOP_SECONDS;
export const CLICK_TRACK_URL = 'device/index.m3u8';
/** Bytes that cannot be compressed, to time a download by. */
export const SPEED_FILE = 'speed.bin';
