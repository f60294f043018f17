import type { PassageSource } from '../../bibles/passage.ts';
import type { Database } from '../../store/database.ts';
import { serviceSchema } from '../service.ts';
import { ServiceStore } from '../service-store.ts';
import { newIdentity } from '../services.ts';
import { lookUpReferences } from './look-up.ts';

const EVENING_PRAYER = {
  title: 'Evening prayer',
  // No voice has to be heard over the music.
  backgroundVolume: 0.8,
  items: [
    { kind: 'scripture', reference: 'Psalm 141:1-2' },
    { kind: 'scripture', reference: 'Psalm 23' },
    { kind: 'scripture', reference: 'Matthew 11:28-30' },
    { kind: 'silence', seconds: 20, music: true },
    {
      kind: 'prayer',
      title: 'Prayers',
      text: [
        'For the good that this day has brought,\nwe thank you, Lord.',
        'For all who are ill, or anxious, or alone tonight,\nwe ask your comfort.',
        'For ourselves and those we love,\nwe ask a quiet night.',
        'All: Lord, hear our prayer. Amen.',
      ].join('\n\n'),
    },
    { kind: 'scripture', title: 'The blessing', reference: 'Numbers 6:24-26' },
  ],
};

/**
 * Gives a new data folder something to play. It is saved as ready without being compiled, like a service whose sound has
 * left the cache, so nothing is encoded until it is played.
 */
export async function addStarterService(database: Database, bible: PassageSource): Promise<void> {
  const service = await lookUpReferences(serviceSchema.parse(EVENING_PRAYER), bible);
  new ServiceStore(database).save({ ...newIdentity(), room: null, latest: service, good: service, error: null });
}
