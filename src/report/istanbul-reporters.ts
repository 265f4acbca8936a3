import { createRequire } from 'node:module'
import type { CoverageMap } from 'istanbul-lib-coverage'
import type * as LibReport from 'istanbul-lib-report'
import type * as Reports from 'istanbul-reports'
import { UserError } from '../support/errors'
import { Progress } from '../support/progress'
import { bufferedWriter, type ContentWriter, type FileWriter } from './buffered-writer'
import { escapeHtmlReporter, escapingXmlWriter, readSource } from './escaping'
import { isIstanbulReporter, resolveCustomReporter, writesFiles, type ReporterEntry } from './reporter-names'
import { guardDisk } from './reports-directory'

export interface ReportSettings {
  root: string
  directory: string
  skipFull?: boolean
  watermarks?: Partial<LibReport.Watermarks>
}

interface Reporter {
  execute: (context: LibReport.Context) => unknown
  onDetail?: (...args: unknown[]) => void
}

interface Writers {
  writer: FileWriter
  getXMLWriter: (content: ContentWriter) => LibReport.XmlWriter
}

const require = createRequire(import.meta.url)

/** Returns a function that runs one of istanbul-reports' reporters, or a custom one, on the map. */
export function istanbulReporters(
  coverageMap: CoverageMap,
  settings: ReportSettings,
): (entry: ReporterEntry) => Promise<void> {
  const { root, directory, skipFull, watermarks } = settings
  const libReport = require('istanbul-lib-report') as typeof LibReport
  const createContext = () =>
    libReport.createContext({
      dir: directory,
      coverageMap,
      watermarks,
      sourceFinder: readSource,
    })
  const sharedContext = createContext()

  return async entry => {
    const [name] = entry
    // Other reporters change the paths in their context, which would put this one's index away from its scripts.
    const context = name === 'html-spa' ? createContext() : sharedContext
    const options = { skipFull, projectRoot: root, ...entry[1] }
    if (!isIstanbulReporter(name)) {
      const reporter = await loadCustomReporter(name, root, options)
      return void (await guardDisk(directory, () => reporter.execute(context)))
    }

    const reporter = (require('istanbul-reports') as typeof Reports).create(
      name as 'text',
      options,
    ) as unknown as Reporter
    escapeHtmlReporter(name, reporter, options)
    const writers = context as unknown as Writers
    const escapedKeys = name === 'cobertura' ? ['name'] : []
    const safeContext = Object.create(context, {
      writer: { value: bufferedWriter(writers.writer, directory) },
      getXMLWriter: {
        value: (content: ContentWriter) => escapingXmlWriter(writers.getXMLWriter(content), escapedKeys),
      },
    }) as LibReport.Context
    const progress = new Progress(`Coverage: ${name} report`, coverageMap.files().length)
    if (writesFiles(entry)) stepOnEachFile(reporter, progress)
    guardDisk(directory, () => reporter.execute(safeContext))
    progress.clear()
  }
}

function stepOnEachFile(reporter: Reporter, progress: Progress): void {
  const onDetail = reporter.onDetail?.bind(reporter)
  reporter.onDetail = (...args) => {
    onDetail?.(...args)
    progress.step()
  }
}

async function loadCustomReporter(name: string, root: string, options: object): Promise<Reporter> {
  const { default: exported } = (await import(/* @vite-ignore */ resolveCustomReporter(name, root))) as {
    default?: { default?: unknown }
  }
  // CommonJS that was compiled from an ES module has its class one level deeper.
  const Constructor = typeof exported === 'function' ? exported : exported?.default
  if (typeof Constructor !== 'function')
    throw new UserError(
      `The coverage reporter ${JSON.stringify(name)} must have a class as its default export or module.exports.`,
    )
  return new (Constructor as new (options: object) => Reporter)(options)
}
