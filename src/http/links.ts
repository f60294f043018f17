/** The addresses by which others reach this server. Neither ends in a slash. */
export interface Links {
  http(): string;
  /** What OBS calls the server. */
  rtmp(): string;
  /** The same over TLS, if that is on. */
  rtmps(): string | undefined;
  /** Where pages fetch sound and picture, if not from this server. */
  media(): string | undefined;
}

/** With a room's pass, it is a signed link: it needs neither the passphrase nor a cookie. */
export function listenUrl(links: Links, roomId: string, pass?: string): string {
  return `${links.http()}${pass ? `/k/${pass}` : ''}/r/${roomId}`;
}
