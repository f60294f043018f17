import ICAL from 'ical.js';

/** A calendar's events as ical.js reads them. It has no zones of its own, so it goes by the file's VTIMEZONE. */
export function readCalendar(text) {
  return new ICAL.Component(ICAL.parse(text)).getAllSubcomponents('vevent').map((component) => {
    const event = new ICAL.Event(component);
    /** The first instants at which it starts, in seconds. */
    function starts(count) {
      const iterator = event.iterator();
      return Array.from({ length: count }, () => iterator.next()?.toUnixTime()).filter(Boolean);
    }
    const { uid, summary, duration } = event;
    return { uid, summary, seconds: duration.toSeconds(), url: component.getFirstPropertyValue('url'), starts };
  });
}
