// The part of anywidget's model that the panels use.

export interface Model {
  // biome-ignore lint/suspicious/noExplicitAny: a trait is whatever Python sent
  get(name: string): any;
  on(event: string, callback: () => void): void;
  off(event: string, callback: () => void): void;
  send(content: object, callbacks?: undefined, buffers?: ArrayBuffer[]): void;
}
