export type PrayersView = object;
