import type { Database } from '../store/database.ts';
import type { RoomRecord } from './settings.ts';

interface Row {
  id: string;
  name: string;
  stream_key: string;
  background_track: string | null;
  background_pad: number;
  waiting_music: number;
  delay_seconds: number;
  grace_seconds: number;
  recording: number;
  video: number;
  video_heights: string;
  low_bitrate_audio: number;
}

export interface SavedNumbering {
  nextSequence: number;
  broadcasts: number;
}

/** Rooms as they are kept in the database. */
export class RoomStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  all(): RoomRecord[] {
    return this.#database.all<Row>('SELECT * FROM rooms ORDER BY rowid').map((row) => ({
      id: row.id,
      name: row.name,
      streamKey: row.stream_key,
      background: row.background_track ?? (row.background_pad ? 'default' : null),
      waitingMusic: row.waiting_music === 1,
      delaySeconds: row.delay_seconds,
      graceSeconds: row.grace_seconds,
      recording: row.recording === 1,
      video: row.video === 1,
      videoHeights: JSON.parse(row.video_heights),
      lowBitrateAudio: row.low_bitrate_audio === 1,
    }));
  }

  save(room: RoomRecord): void {
    const pad = room.background === 'default';
    this.#database.run(
      `INSERT INTO rooms
         (id, name, stream_key, background_track, background_pad, waiting_music, delay_seconds, grace_seconds, recording,
          video, video_heights, low_bitrate_audio)
       VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12)
       ON CONFLICT (id) DO UPDATE SET name = ?2, stream_key = ?3, background_track = ?4, background_pad = ?5,
         waiting_music = ?6, delay_seconds = ?7, grace_seconds = ?8, recording = ?9,
         video = ?10, video_heights = ?11, low_bitrate_audio = ?12`,
      room.id,
      room.name,
      room.streamKey,
      pad ? null : room.background,
      Number(pad),
      Number(room.waitingMusic),
      room.delaySeconds,
      room.graceSeconds,
      Number(room.recording),
      Number(room.video),
      JSON.stringify(room.videoHeights),
      Number(room.lowBitrateAudio),
    );
  }

  delete(id: string): void {
    this.#database.run('DELETE FROM rooms WHERE id = ?', id);
  }

  numbering(id: string): SavedNumbering {
    const sql = 'SELECT next_sequence AS nextSequence, broadcasts FROM rooms WHERE id = ?';
    return this.#database.get<SavedNumbering>(sql, id) ?? { nextSequence: 0, broadcasts: 0 };
  }

  saveNumbering(id: string, { nextSequence, broadcasts }: SavedNumbering): void {
    this.#database.run('UPDATE rooms SET next_sequence = ?, broadcasts = ? WHERE id = ?', nextSequence, broadcasts, id);
  }
}
