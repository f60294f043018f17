import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { canShowPicture } from '../player/hls-media.ts';
import { t } from '../shared/i18n.ts';
import type { Listener } from './listener.ts';

/** An iPhone has no full screen for a page, only for a video by itself. */
type AppleVideo = HTMLMediaElement & { webkitEnterFullscreen?(): void };

/**
 * A page that was opened before the room turned video on has the script that plays only sound, and must load the other.
 */
function reloadWithPicture(): void {
  const query = new URLSearchParams(location.search);
  query.set('autoplay', '1');
  location.search = query.toString();
}

/** The camera, with the words over it, and the choice of doing without it. */
export function VideoView({ listener, children }: { listener: Listener; children: ComponentChildren }): VNode {
  const { video, roomUrl, preferences } = listener;
  const frame = useRef<HTMLDivElement>(null);
  const wanted = canShowPicture() && !preferences.soundOnly;
  const shown = wanted && !listener.link.isWeak;
  const still = new URL('still.jpg', roomUrl).href;

  // The element outlives this component, because it holds the tap's permission to play.
  useLayoutEffect(() => {
    if (!video) return undefined;
    video.setAttribute('poster', still);
    frame.current?.prepend(video);
    return () => video.remove();
  }, [video, still]);

  const toggleFullScreen = (): void => {
    if (document.fullscreenElement) void document.exitFullscreen();
    else if (document.fullscreenEnabled) void frame.current?.requestFullscreen();
    else (video as AppleVideo | undefined)?.webkitEnterFullscreen?.();
  };
  const toggleSoundOnly = (): void => {
    listener.prefer({ soundOnly: wanted });
    if (!canShowPicture()) reloadWithPicture();
  };

  return (
    <section class="picture" aria-label={t('Picture')}>
      {wanted && !shown && (
        <p class="help" role="status">
          {t('The connection is weak, so the picture is left out for now.')}
        </p>
      )}
      <div class={shown ? 'frame' : undefined} ref={frame}>
        {shown && !video && <img src={still} alt="" />}
        {children}
        {video && (
          <button type="button" class="leave" onClick={toggleFullScreen}>
            {t('Leave full screen')}
          </button>
        )}
      </div>
      {(shown || !wanted) && (
        <button type="button" onClick={toggleSoundOnly}>
          {wanted ? t('Sound only') : t('Show the picture')}
        </button>
      )}
      {video && (
        <button type="button" onClick={toggleFullScreen}>
          {t('Full screen')}
        </button>
      )}
    </section>
  );
}
