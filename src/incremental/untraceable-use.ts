// What a module's text gives away, and no trace can. Each pattern errs towards finding too much.
import { dirname, resolve } from 'node:path'
import { isInstalled } from '../support/files'
import { isCodeFile } from '../syntax/original'
import { readText } from './file-states'

export interface UntraceableUse {
  /** Vitest 3 and 4 leave no trace of it but skipped tests. */
  hasOnly: boolean
  /** Its teardown runs after the hits are taken. */
  hasWorkerFixture: boolean
  /** Vitest then looks for a file in `__mocks__`, in its main process. */
  hasMock: boolean
  /** A file that comes may be what it was looking for. */
  hasComputedImport: boolean
  /** The folders that Vite searches for its globs and for imports with a variable. */
  searched: string[]
}

const ONLY = /\.\s*only\b|\bonly['"]?\s*:|\[['"]only/
const DEFINES_TESTS = /['"]vitest['"]|\bimport\.meta\.vitest\b|(?<![.\w])(it|test|describe|suite)\s*[.(]/
const COMPUTED_IMPORT = /(?<![.\w])(import|require(\.resolve)?)\((\s|\/\*[^]*?\*\/)*([\w$(]|`\$\{|(['"])[^'"]*\5\s*\+)/
const MOCK = /\.\s*(mock|doMock|importMock)\s*[(<]/
const WORKER_FIXTURE = /\bscope['"]?\s*:\s*['"`]worker/
/** Its patterns, and whether it has a `base`. */
const GLOB = /import\.meta\.glob\b[^(]*\(\s*(\[[^]*?['"`][\s,]*\]|['"`].*?['"`])(\s*,[^)]*\bbase\b)?/g
const VARIABLE_IMPORT = /\bimport\(\s*(`[^`]*\$\{)/g
const FIXED_START = /(?<=^|[[,])\s*['"`]([^'"`*?{[($]*)/g

export function scanForUntraceableUse(file: string, root: string): UntraceableUse {
  const text = isCodeFile(file) && !isInstalled(file) ? (readText(file) ?? '') : ''
  const searched = [...text.matchAll(GLOB), ...text.matchAll(VARIABLE_IMPORT)].flatMap(([, patterns, base]) => {
    const starts = Array.from(patterns!.matchAll(FIXED_START), match => match[1]!)
    // An alias or a base may lead anywhere.
    return starts.map(start =>
      start.startsWith('.') && !base ? resolve(dirname(file), start.replace(/[^/]*$/, '')) : root,
    )
  })
  return {
    hasOnly: ONLY.test(text) && DEFINES_TESTS.test(text),
    hasMock: MOCK.test(text),
    hasComputedImport: COMPUTED_IMPORT.test(text),
    hasWorkerFixture: WORKER_FIXTURE.test(text),
    searched,
  }
}
