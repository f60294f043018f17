/**
 * An init script that makes Chromium keep a phone's rules, which docs/phones.md lists. The test works it through
 * `window.phone`. It suspends after 3 s of silence where an iPhone takes 10, to keep the tests short.
 */
export function standInPhone(isIphone) {
  const media = new Set();
  const actions = {};
  let hidden = false;
  let audibleAt = 0;
  let lastPlayed = new Audio();
  let inTap = false;
  const isVideo = (element) => element instanceof HTMLVideoElement;
  const { play } = HTMLMediaElement.prototype;
  const pauseOthers = (video) => {
    if (isIphone && !video.muted) for (const other of media) if (other !== video) other.pause();
  };
  const phone = {
    suspended: false,
    wakeLocks: 0,
    playingVideos: () => [...media].filter((one) => isVideo(one) && !one.paused),
    setLocked(locked) {
      hidden = locked;
      audibleAt = performance.now();
      for (const video of phone.playingVideos()) {
        if (!locked) pauseOthers(video);
        else if (video.readyState > 0) video.pause();
      }
      document.dispatchEvent(new Event('visibilitychange'));
    },
    offersPlay: () => lastPlayed.paused && lastPlayed.readyState > 0,
    press: (action) => actions[action](),
  };
  window.phone = phone;
  Object.defineProperty(document, 'hidden', { get: () => hidden });
  HTMLMediaElement.prototype.play = function () {
    if (phone.suspended) return new Promise(() => {});
    if (!media.has(this)) this.addEventListener('playing', () => (lastPlayed = this));
    media.add(this);
    if (isVideo(this)) pauseOthers(this);
    return play.call(this);
  };
  setInterval(() => {
    if ([...media].some((one) => !one.paused && !one.muted && one.readyState > 2)) audibleAt = performance.now();
    if (isIphone && hidden && performance.now() - audibleAt > 3000) phone.suspended = true;
  }, 100);
  navigator.mediaSession.setActionHandler = (action, handler) => (actions[action] = handler);
  navigator.audioSession = { type: 'auto' };
  const onTap = () => {
    inTap = true;
    setTimeout(() => (inTap = false));
  };
  addEventListener('click', onTap, true);
  const request = async () => {
    if (!inTap && phone.wakeLocks === 0) throw new DOMException('No tap', 'NotAllowedError');
    phone.wakeLocks++;
    return { released: false, release: async () => {} };
  };
  Object.defineProperty(navigator, 'wakeLock', { value: { request } });
}
