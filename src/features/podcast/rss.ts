import { type Html, html as xml } from '../../base/text/html.ts';
import type { ListedEpisode } from './podcast.ts';
import type { Show } from './show-store.ts';

export const ENCLOSURE_TYPE = 'audio/x-m4a';
/** Apple's limit on a description. */
const MAX_BYTES = 4000;

export interface PodcastFeed extends Show {
  title: string;
  /** The room's page, under which the feed and its files lie. */
  roomUrl: string;
  artworkUrl: string;
  isPrivate: boolean;
  episodes: readonly ListedEpisode[];
}

/** Apps read a description as HTML, so its text is escaped once for them, and once more as it goes into the XML. */
function asDescription(text: string): string {
  const escaped = Buffer.from(xml`${text}`.text.replace(/&#39;/g, "'"));
  if (escaped.length <= MAX_BYTES) return escaped.toString();
  return `${escaped.toString('utf8', 0, MAX_BYTES - 3).replace(/(&#?\d*|\uFFFD)$/, '')}…`;
}

function item({ id, title, publishedAt, choice, enclosure }: ListedEpisode, roomUrl: string): Html {
  const contents = choice.service ? enclosure.contents.join(' · ') : '';
  return xml`
<item>
<title>${title}</title>
<description>${asDescription(contents || title)}</description>
<guid isPermaLink="false">${id}</guid>
<pubDate>${new Date(publishedAt * 1000).toUTCString()}</pubDate>
<enclosure url="${roomUrl}/podcast/${id}.m4a" length="${String(enclosure.bytes)}" type="${ENCLOSURE_TYPE}"/>
<itunes:duration>${String(Math.ceil(enclosure.seconds))}</itunes:duration>
</item>`;
}

/** RSS 2.0, with the tags that Apple Podcasts requires. */
export function renderFeed({ title, roomUrl, artworkUrl, isPrivate, episodes, ...show }: PodcastFeed): string {
  const author = show.author || title;
  const owner = xml`
<itunes:owner><itunes:name>${author}</itunes:name><itunes:email>${show.email}</itunes:email></itunes:owner>`;
  const keepOutOfDirectories = xml`
<itunes:block>Yes</itunes:block>`;
  return xml`<?xml version="1.0" encoding="UTF-8"?>
<rss version="2.0" xmlns:itunes="http://www.itunes.com/dtds/podcast-1.0.dtd" xmlns:content="http://purl.org/rss/1.0/modules/content/" xmlns:atom="http://www.w3.org/2005/Atom">
<channel>
<title>${title}</title>
<link>${roomUrl}</link>
<atom:link href="${roomUrl}/podcast.xml" rel="self" type="application/rss+xml"/>
<description>${asDescription(show.description || title)}</description>
<language>${show.language.toLowerCase()}</language>
<itunes:author>${author}</itunes:author>${show.email && owner}
<itunes:image href="${artworkUrl}"/>
<itunes:category text="Religion &amp; Spirituality"><itunes:category text="Christianity"/></itunes:category>
<itunes:explicit>false</itunes:explicit>${isPrivate ? keepOutOfDirectories : ''}${episodes.map((each) => item(each, roomUrl))}
</channel>
</rss>
`.text;
}
