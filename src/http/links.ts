/** The addresses by which others reach this server. Neither ends in a slash. */
export interface Links {
  http(): string;
  /** What OBS calls the server. */
  rtmp(): string;
}

export function listenUrl(links: Links, roomId: string): string {
  return `${links.http()}/r/${roomId}`;
}
