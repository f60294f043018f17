import type { Database } from '../store/database.ts';
import type { RoomRole } from './rules.ts';

/**
 * The tables `room_secrets` and `signing`: the hash of each room's links and passphrase, and the salt of all passes.
 */
export class SecretStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  salt(): string | undefined {
    return this.#database.get<{ salt: string }>('SELECT salt FROM signing')?.salt;
  }

  all(): { room: string; role: RoomRole; hash: string }[] {
    return this.#database.all('SELECT * FROM room_secrets');
  }

  has(room: string, role: RoomRole): boolean {
    return this.#database.get('SELECT 1 FROM room_secrets WHERE room = ? AND role = ?', room, role) !== undefined;
  }

  save(room: string, role: RoomRole, hash: string): void {
    this.#database.run('INSERT OR REPLACE INTO room_secrets VALUES (?, ?, ?)', room, role, hash);
  }

  delete(room: string, role: RoomRole): void {
    this.#database.run('DELETE FROM room_secrets WHERE room = ? AND role = ?', room, role);
  }
}
