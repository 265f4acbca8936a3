import { chmodSync, mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import { getOrCreate } from '../../platform/support/collections'
import { messageOf, quietly, UserError } from '../../platform/support/errors'
import { digest, relativePath, slash } from '../../platform/support/files'
import { packageNameIn } from '../../platform/support/json'
import { isAlive } from '../../platform/support/processes'
import { OWN_DIRECTORY } from '../../platform/vitest/browser-access'
import type { SubprocessSettings, SubprocessVariant } from './child/compiler'
import {
  askedFile,
  LOSS_FLAG,
  markerFile,
  WARNINGS_FILE,
  RunDirectory,
  SETTINGS_FILE,
  variantFile,
  type Marker,
  type SubprocessHits,
} from './run-directory'
import type { Ticket } from './ticket'

/** How many milliseconds processes that are still running get to send their hits. */
const ANSWER_TIMEOUT = 2000

const REACHABLE_BY_ALL = 0o711
const WRITABLE_BY_ALL = 0o622

/**
 * Creates the run's directory. Only the user can read it, since it holds source code. Others can reach only the loss
 * flag beside it.
 */
function createRunDirectory(): string {
  try {
    const parent = mkdtempSync(join(tmpdir(), 'vitest-istanbul-'))
    chmodSync(parent, REACHABLE_BY_ALL)
    mkdirSync(join(parent, 'run'), { mode: 0o700 })
    return slash(join(parent, 'run'))
  } catch (error) {
    throw new UserError(
      `coverage.istanbul.subprocesses needs a temporary directory, and none can be made (${messageOf(error)}). ` +
        'Make room, or set TMPDIR.',
    )
  }
}

/** Under Yarn's Plug'n'Play, the thread that compiles for a child finds its libraries only through Yarn's loaders. */
function plugAndPlayFlags(): string[] | undefined {
  if (!process.versions.pnp) return undefined
  const runtime = createRequire(import.meta.url).resolve('pnpapi')
  const loader = join(dirname(runtime), '.pnp.loader.mjs')
  return ['--require', runtime, '--experimental-loader', pathToFileURL(loader).href, '--no-warnings']
}

/** The main process's end of the directory through which subprocesses send their hits. */
export class SubprocessRun {
  readonly ticket: Ticket
  private readonly directory = new RunDirectory(createRunDirectory())
  private readonly lossFlag = resolve(this.directory.path, LOSS_FLAG)
  private readonly variants = new Map<string, SubprocessVariant | undefined>()

  constructor(private readonly root: string) {
    const runtime = `${OWN_DIRECTORY}node`
    const storeKey = `__coverage_${digest(runtime).slice(0, 8)}`
    this.ticket = { directory: this.directory.path, runtime, storeKey, packageName: packageNameIn(root) }
    this.ticket.compilerFlags = plugAndPlayFlags()
    process.once('exit', this.dispose)
  }

  readonly dispose = (): void => {
    process.off('exit', this.dispose)
    rmSync(dirname(this.directory.path), { recursive: true, force: true, maxRetries: 5 })
  }

  /** Writes the settings for subprocesses. Call it before each run, since files may have been added. */
  begin(settings: SubprocessSettings): void {
    quietly(() => {
      writeFileSync(this.lossFlag, '')
      chmodSync(this.lossFlag, WRITABLE_BY_ALL)
      truncateSync(this.lossFlag, 1)
    })
    this.directory.write(SETTINGS_FILE, JSON.stringify(settings))
  }

  variant(id: string): SubprocessVariant | undefined {
    return getOrCreate(this.variants, id, () => this.directory.readJson<SubprocessVariant>(variantFile(id)))
  }

  /** Takes the hits that were sent since the last call, and a sentence for each thing that could not be counted. */
  async end(): Promise<{ received: SubprocessHits[]; problems: string[] }> {
    const silent = await this.askRunningProcesses()
    const names = this.files('hits-')
    const received = names.flatMap(name => this.directory.readJson<SubprocessHits>(name) ?? [])
    const written = this.directory.read(WARNINGS_FILE)?.split('\n').slice(0, -1) ?? []
    for (const name of [...names, ...this.files('module-'), WARNINGS_FILE]) this.directory.remove(name)
    this.variants.clear()
    // A full disk may have cut a line short.
    const sentences = written.flatMap(line => quietly(() => JSON.parse(line) as string) ?? [])
    const problems = [...silent, ...sentences.map(sentence => sentence.replaceAll(`${this.root}/`, ''))]
    if (!quietly(() => statSync(this.lossFlag).size)) {
      problems.push(
        `A process could not write to ${dirname(this.directory.path)}: the disk is full, or the process runs as ` +
          'another user. Make room or set TMPDIR, and run it as the user who runs Vitest.',
      )
    }
    return { received, problems: [...new Set(problems)] }
  }

  /**
   * Asks the processes that are still running for their hits, such as a server from `globalSetup`, which is stopped
   * only after the reports are written. Returns a sentence for each that is not counted in full.
   */
  private async askRunningProcesses(): Promise<string[]> {
    const { directory } = this
    const markers = this.files('running-').flatMap(name => directory.readJson<Marker>(name) ?? [])
    for (const { pid } of markers) directory.rename(markerFile(pid), askedFile(pid))
    const isSilent = ({ pid }: Marker): boolean => directory.has(askedFile(pid))
    const deadline = Date.now() + ANSWER_TIMEOUT
    while (markers.some(marker => isSilent(marker) && isAlive(marker.pid)) && Date.now() < deadline) await sleep(10)

    return markers.flatMap(marker => {
      const script = relativePath(this.root, marker.script)
      if (!isSilent(marker)) {
        const outlivesTest = marker.owner && directory.has(markerFile(marker.pid))
        return outlivesTest ? [`${script} is still running, and is counted up to now only: stop it in its test.`] : []
      }
      directory.remove(askedFile(marker.pid))
      return [`${script} was killed, or is blocked, and could not report: let it exit, or stop it with SIGTERM.`]
    })
  }

  private files(prefix: string): string[] {
    return readdirSync(this.directory.path).filter(name => name.startsWith(prefix))
  }
}
