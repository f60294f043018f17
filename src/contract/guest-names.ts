/** How the desk's warnings name a guest: by their name, or else by their number if they are one of several. */
export function guestInWords({ id, name }: { id: number; name: string }, guestCount: number): string {
  if (name) return `Your guest ${name}`;
  return guestCount > 1 ? `Your guest ${id}` : 'Your guest';
}
