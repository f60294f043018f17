/** Begins each of the desk's warnings about a guest. The guest's name is given, or their number if they are one of several. */
export function guestInWords({ id, name }: { id: number; name: string }, guestCount: number): string {
  if (name) return `Your guest ${name}`;
  return guestCount > 1 ? `Your guest ${id}` : 'Your guest';
}
