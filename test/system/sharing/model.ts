// What two hosts and the admin have been told is theirs, and the rules of docs/access.md, written with no server in mind.

export const ROOMS = ['main', 'youth'];
export const ACTORS = [...ROOMS, 'admin'];

export class Model {
  /** By id: `{ owner, shared, title, words }`. */
  tracks = new Map();
  /** By id: `{ owner, title, tracks, link }`. */
  services = new Map();
  /** By id: `{ room, item }`. */
  appointments = new Map();
  /** By id: `{ room, item, tracks }`. */
  episodes = new Map();

  item(id) {
    return this.tracks.get(id) ?? this.services.get(id);
  }

  pathOf(id) {
    return `/${this.tracks.has(id) ? 'tracks' : 'services'}/${id}`;
  }

  choiceOf(id) {
    return this.tracks.has(id) ? { track: id } : { service: id };
  }

  mayChange(actor, id) {
    return actor === 'admin' || this.item(id).owner === actor;
  }

  mayPlay(actor, id) {
    if (this.mayChange(actor, id)) return true;
    const { owner, shared, tracks } = this.item(id);
    return tracks ? owner === 'admin' && tracks.every((track) => this.mayPlay(actor, track)) : shared;
  }

  /** Whether anything that has been acknowledged would go, or break, if this item went. */
  isNeeded(id) {
    const inServices = [...this.services.values()].some(({ tracks }) => tracks.includes(id));
    const inEpisodes = [...this.episodes.values()].some(({ item, tracks }) => item === id || tracks.includes(id));
    return inServices || inEpisodes || (this.tracks.has(id) && this.scheduledBy(id).length > 0);
  }

  scheduledBy(id) {
    return [...this.appointments.values()].flatMap(({ room, item }) => (item === id ? room : []));
  }
}
