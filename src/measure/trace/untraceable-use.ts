// Scans a module's text for uses that the observer cannot see. Each pattern errs towards finding too much.
import { dirname, resolve } from 'node:path'
import { isInstalled } from '../../platform/support/files'
import { isCodeFile } from '../../syntax/parsing/original'
import { readText } from './file-states'

export interface UntraceableUse {
  /** The module has a worker-scoped fixture, whose teardown runs after the hits are taken. */
  hasWorkerFixture: boolean
  /**
   * The module calls `vi.mock`. Vitest then looks for a file in `__mocks__`, in its main process, where nothing
   * observes it.
   */
  hasMock: boolean
  /** The module imports a computed path, so any file that is added may be the one that it was looking for. */
  hasComputedImport: boolean
  /** The module uses `import.meta.env` other than to read named variables. Only those reads reach the observer. */
  usesWholeEnvironment: boolean
  /** The folders that Vite searches for its globs and for imports with a variable. */
  searched: string[]
}

const COMPUTED_IMPORT =
  /(?<![.\w])(import(\.meta\.resolve)?|require)\((\s|\/\*[^]*?\*\/)*([\w$(]|`\$\{|(['"])[^'"]*\5\s*\+)/
const MOCK = /\.\s*(mock|doMock|importMock)\s*[(<]/
const WORKER_FIXTURE = /\bscope['"]?\s*:\s*['"`]worker/
const WHOLE_ENVIRONMENT = /(?<!(\{[^.{}]*\}\s*=|typeof)\s*)\bimport\.meta\.env\b(?!\s*(\??\.|\[|&&|\?\s))/
/** Matches `import.meta.glob`. The groups are its patterns, and its `base` option if it has one. */
const GLOB = /import\.meta\.glob\b[^(]*\(\s*(\[[^]*?['"`][\s,]*\]|['"`].*?['"`])(\s*,[^)]*\bbase\b)?/g
const VARIABLE_IMPORT = /\bimport\(\s*(`[^`]*\$\{)/g
const FIXED_START = /(?<=^|[[,])\s*['"`]([^'"`*?{[($]*)/g

export function scanForUntraceableUse(file: string, root: string): UntraceableUse {
  const text = isCodeFile(file) && !isInstalled(file) ? (readText(file) ?? '') : ''
  const searched = [...text.matchAll(GLOB), ...text.matchAll(VARIABLE_IMPORT)].flatMap(([, patterns, base]) => {
    const starts = Array.from(patterns!.matchAll(FIXED_START), match => match[1]!)
    // A pattern with an alias or a base may lead anywhere, so the whole root counts as searched.
    return starts.map(start =>
      start.startsWith('.') && !base ? resolve(dirname(file), start.replace(/[^/]*$/, '')) : root,
    )
  })
  return {
    hasMock: MOCK.test(text),
    hasComputedImport: COMPUTED_IMPORT.test(text),
    hasWorkerFixture: WORKER_FIXTURE.test(text),
    usesWholeEnvironment: text.includes('import.meta.env') && WHOLE_ENVIRONMENT.test(text),
    searched,
  }
}
