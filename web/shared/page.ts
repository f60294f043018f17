export interface PageFacts {
  root: HTMLElement;
  roomUrl: string;
  /** The same room on a cache or CDN. */
  mediaUrl: string | undefined;
  name: string;
}

/** What the server wrote into the page. */
export function pageFacts(): PageFacts {
  const root = document.getElementById('app') ?? document.body;
  const { room = '', media, name = '' } = root.dataset;
  return { root, roomUrl: new URL(room, location.href).href, mediaUrl: media || undefined, name };
}
