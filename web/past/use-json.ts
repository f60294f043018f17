import { useEffect, useState } from 'preact/hooks';

const RETRY_MS = 5000;

/** What the server has at `url`. After a failure it tries again by itself. */
export function useJson<Value>(url: string): { value?: Value; hasFailed?: boolean } {
  const [state, setState] = useState<{ value?: Value; hasFailed?: boolean }>({});
  useEffect(() => {
    let timer: number | undefined;
    let isWanted = true;
    async function load(): Promise<void> {
      const response = await fetch(url, { credentials: 'same-origin' }).catch(() => undefined);
      // The passphrase has changed, so trying again is of no use. Loaded afresh, the page asks for the new one.
      if (response?.status === 401) return location.reload();
      const value: Value | undefined = response?.ok ? await response.json().catch(() => undefined) : undefined;
      if (!isWanted) return;
      setState({ value, hasFailed: !value });
      if (!value) timer = setTimeout(load, RETRY_MS);
    }
    void load();
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [url]);
  return state;
}
