import { closeSync, mkdirSync, openSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'

const FLUSH_AT = 2 ** 18

/** Opens a file that is written in pieces, so that its content never has to be one string. */
export function openBuffered(path: string): { write: (text: string) => void; close: () => void } {
  mkdirSync(dirname(path), { recursive: true })
  const descriptor = openSync(path, 'w')
  let pending = ''
  function flush(): void {
    writeFileSync(descriptor, pending)
    pending = ''
  }
  return {
    write(text) {
      // A long text is written by itself, since joining it to another would copy it.
      if (pending && pending.length + text.length > FLUSH_AT) flush()
      pending += text
    },
    close() {
      try {
        flush()
      } finally {
        closeSync(descriptor)
      }
    },
  }
}
