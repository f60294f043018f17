/** What the server wrote into the page. */
export function pageFacts(): { root: HTMLElement; roomUrl: string; name: string } {
  const root = document.getElementById('app') ?? document.body;
  return { root, roomUrl: new URL(root.dataset.room ?? '', location.href).href, name: root.dataset.name ?? '' };
}
