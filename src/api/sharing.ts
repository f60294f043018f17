import type { Keyring } from '../access/keyring.ts';
import type { Ownership } from '../access/ownership.ts';
import type { Grant } from '../access/rules.ts';
import { allows, hostedBy } from '../access/rules.ts';
import { EvensongError } from '../base/errors.ts';
import type { ItemUseJson } from '../contract/answers/items.ts';
import type { DescribeUse, ItemUse } from '../library/item-uses.ts';
import { listUses } from '../library/item-uses.ts';
import type { Library } from '../library/library.ts';
import type { Track } from '../library/track-store.ts';
import type { Service } from '../services/service.ts';
import { tracksOf } from '../services/service.ts';
import type { ServiceStatus, Services } from '../services/services.ts';

interface Needs {
  library: Library;
  services: Services;
  ownership: Ownership;
  keyring: Pick<Keyring, 'hostedRooms'>;
}

const ANOTHERS = 'something of another room’s or of the admin’s';
const hostOf = (room: string): Grant[] => [{ role: 'host', room }];

/**
 * Keeps each track and service open to no more people than its parts are. The guard checks what the caller may use;
 * this checks what a change would show to everyone else, or take away from them.
 */
export class Sharing {
  readonly #needs: Needs;

  constructor(needs: Needs) {
    this.#needs = needs;
  }

  /** Words a use for this caller, without naming what they may not see. */
  describerFor(caller: readonly Grant[]): DescribeUse {
    return ({ description, room, service, hiddenAs = ANOTHERS }) => {
      const knowsRoom = room === undefined || allows('host', caller, { room: room ?? '' });
      const knowsService = service === undefined || this.#needs.ownership.allows('borrower', caller, service);
      return knowsRoom && knowsService ? description : hiddenAs;
    };
  }

  usesJson(uses: readonly ItemUse[], caller: readonly Grant[]): ItemUseJson[] {
    const describe = this.describerFor(caller);
    return uses.map((use) => ({ description: describe(use), goesWithIt: use.goesWithIt ?? false }));
  }

  /** The tracks that `version` would add to a service. Those that are in it already may stay, whoever's they are. */
  addedTracks(serviceId: string, version: Service): string[] {
    const present = new Set(tracksOf(this.#needs.services.latest(serviceId)));
    return tracksOf(version).filter((track) => !present.has(track));
  }

  createService(service: Service, room: string | undefined): ServiceStatus {
    if (room) this.#checkOpenTo(room, tracksOf(service));
    return this.#needs.services.create(service, room);
  }

  updateService(id: string, version: Service): ServiceStatus {
    const { services, ownership } = this.#needs;
    const added = this.addedTracks(id, version);
    const room = ownership.accessOf(id)?.room;
    if (room) this.#checkOpenTo(room, added);
    return services.update(id, version, { newLink: !room && this.#shutsOutHosts(id, added) });
  }

  /** Throws if the service is on the schedule of a host who is not the caller. */
  checkNotScheduledByOthers(id: string, caller: readonly Grant[]): void {
    const { services, keyring } = this.#needs;
    const others = keyring.hostedRooms().filter((room) => !hostedBy(caller).includes(room));
    const uses = services.uses.of(id).filter(({ room, goesWithIt }) => goesWithIt && room && others.includes(room));
    if (uses.length === 0) return;
    const places = listUses(uses, this.describerFor(caller));
    const advice = 'Take it off there first, or delete it with "?unschedule=true".';
    throw new EvensongError(
      'conflict',
      `"${services.latest(id).title}" is on ${places}, which has a host of its own. ${advice}`,
    );
  }

  /** Throws if anything but its own room's relies on this track being shared. */
  checkCanUnshare({ id, title, room }: Track, caller: readonly Grant[]): void {
    const { library, ownership } = this.#needs;
    const roomOf = (use: ItemUse): unknown => (use.service ? ownership.accessOf(use.service)?.room : use.room);
    // What is playing, which has no known room, plays to its end either way.
    const lasting = library.uses.of(id).filter((use) => use.room !== null);
    const uses = lasting.filter((use) => room === null || roomOf(use) !== room);
    if (uses.length === 0) return;
    const places = listUses(uses, this.describerFor(caller));
    throw new EvensongError('conflict', `"${title}" has to stay shared while it is in use: ${places}.`);
  }

  /** A room's own service is always open to its host, so every track in it has to be. */
  #checkOpenTo(room: string, tracks: readonly string[]): void {
    const { library, ownership } = this.#needs;
    const foreign = tracks.find((track) => !ownership.allows('borrower', hostOf(room), track));
    if (!foreign) return;
    const advice = 'Share the track with every host first, or choose another.';
    throw new EvensongError(
      'conflict',
      `"${library.get(foreign).title}" is private, and this service is another room’s. ${advice}`,
    );
  }

  /**
   * Whether adding these tracks to a service of the admin's would close it to a host, who may know its link. Throws if
   * the new version would still reach those whom it is closed to, by a schedule or by a copy that follows its edits.
   */
  #shutsOutHosts(id: string, added: readonly string[]): boolean {
    const { library, services, ownership, keyring } = this.#needs;
    const before = ownership.accessOf(id)?.privateTo ?? [];
    const tracks = added.flatMap((track) => library.find(track) ?? []);
    const closing = tracks.filter(({ shared, room }) => !shared && !before.includes(room));
    const isShutOut = (room: string): boolean => closing.some((track) => track.room !== room);
    const shutsOutHosts = keyring.hostedRooms().some(isShutOut);
    const reaching = services.uses
      .of(id)
      .filter(({ room, goesWithIt }) => goesWithIt && (room ? isShutOut(room) : shutsOutHosts));
    if (reaching.length === 0) return shutsOutHosts;
    const places = listUses(reaching, ({ description }) => description);
    const advice = 'Share the track with every host first, or take the service out of there.';
    throw new EvensongError(
      'conflict',
      `"${closing[0]?.title}" is private, and others would hear it through ${places}. ${advice}`,
    );
  }
}
