/** The addresses by which others reach this server. None ends in a slash. */
export interface Links {
  http(): string;
  /** What OBS calls the server. */
  rtmp(): string;
  /** The same over TLS, if that is on. */
  rtmps(): string | undefined;
  /** Where pages fetch sound and picture, if not from this server. */
  media(): string | undefined;
}

const roomPath = (roomId: string, pass: string | undefined): string => `${pass ? `/k/${pass}` : ''}/r/${roomId}`;

/** With a room's pass, it is a signed link: it needs neither the passphrase nor a cookie. */
export function listenUrl(links: Links, roomId: string, pass?: string): string {
  return links.http() + roomPath(roomId, pass);
}

/** The same room on the cache or CDN, if there is one. Cookies do not reach it, so a locked room needs its pass. */
export function mediaUrl(links: Links, roomId: string, pass: string | undefined): string | undefined {
  const base = links.media();
  return base && base + roomPath(roomId, pass);
}
