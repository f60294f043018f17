import Hls from 'hls.js';
import type { RefObject, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { useStudio } from '../context.ts';

interface PlayerProps {
  /** Of a playlist, relative to the server's root. */
  path: string;
  audio?: RefObject<HTMLAudioElement>;
}

/** Plays in this browser alone, from the moment that it is shown. */
export function PreviewPlayer({ path, audio: given }: PlayerProps): VNode {
  const { api, report } = useStudio();
  const own = useRef<HTMLAudioElement>(null);
  const audio = given ?? own;
  useEffect(() => {
    const element = audio.current;
    if (!element) return undefined;
    if (!Hls.isSupported()) {
      element.src = api.url(path);
      return undefined;
    }
    const hls = new Hls({ enableWorker: false, backBufferLength: 60 });
    hls.on(Hls.Events.ERROR, (_event, { fatal }) => fatal && report('The preview could not be played. Try it again.'));
    hls.attachMedia(element);
    hls.loadSource(api.url(path));
    return () => hls.destroy();
  }, [path]);
  // biome-ignore lint/a11y/useMediaCaption: the words are beside it, where there are any.
  return <audio ref={audio} controls autoplay aria-label="Preview" />;
}

/** Nothing is fetched, or encoded for it, until it is asked for. */
export function PreviewButton({ path }: PlayerProps): VNode {
  const [open, setOpen] = useState(false);
  return (
    <div class="row">
      <button type="button" aria-expanded={open} onClick={() => setOpen(!open)}>
        {open ? 'Close the preview' : 'Preview'}
      </button>
      {open && <PreviewPlayer path={path} />}
    </div>
  );
}

export const previewPathOf = (trackId: string): string => `api/tracks/${trackId}/preview/index.m3u8`;
