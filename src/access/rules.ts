export type RoomRole = 'host' | 'guest' | 'listener';

/** What one secret proves. A caller has a grant for each secret that it shows. */
export type Grant = { role: 'admin'; room?: undefined } | { role: RoomRole; room: string };

/** Who may call a route. The admin may call any. */
export const RULES = {
  anyone: 'Anyone.',
  listener: 'Anyone, unless the room has a passphrase: then its listeners, its guest and its host.',
  guest: 'The guest or the host of this room.',
  host: 'The host of this room.',
  'any-host': 'The host of any room.',
  borrower: 'The host of the room that added this item, or any host who may play all that is in it, if it is shared.',
  owner: 'The host of the room that added this item.',
  admin: 'The admin alone.',
} as const;

export type Access = keyof typeof RULES;

/** Who may do what with a track or a service. */
export interface ItemAccess {
  /** The room that owns it, or null for the admin. */
  room: string | null;
  /**
   * The rooms to which it, or some part of it, is private. To play it, any host but its owner must be host of them all.
   * Null stands for the admin: if it is listed, no other host may play the item.
   */
  privateTo: readonly (string | null)[];
}

/** What a request is about. */
export interface Subject {
  room?: string;
  locked?: boolean;
  item?: ItemAccess;
}

export function allows(access: Access, grants: readonly Grant[], { room, locked, item }: Subject = {}): boolean {
  if (grants.some(({ role }) => role === 'admin')) return true;
  const holds = (role: RoomRole, roomId: string | null | undefined): boolean =>
    grants.some((grant) => grant.role === role && grant.room === roomId);
  const hosts = (roomId: string | null | undefined): boolean => holds('host', roomId);
  const isAnyHost = grants.some(({ role }) => role === 'host');
  switch (access) {
    case 'anyone':
      return true;
    case 'listener':
      return !locked || grants.some((grant) => grant.room === room);
    case 'guest':
      return holds('guest', room) || hosts(room);
    case 'host':
      return hosts(room);
    case 'any-host':
      return isAnyHost;
    case 'borrower':
      return hosts(item?.room) || (isAnyHost && (item?.privateTo ?? []).every(hosts));
    case 'owner':
      return hosts(item?.room);
    case 'admin':
      return false;
  }
}

/** The rooms whose host link the caller holds. */
export function hostedBy(grants: readonly Grant[]): string[] {
  return grants.flatMap((grant) => (grant.role === 'host' ? [grant.room] : []));
}
