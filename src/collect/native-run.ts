import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { OWN_DIRECTORY } from '../host/browser-access'
import type { NativeSettings, NativeVariant } from '../native/native-compiler'
import {
  askedFile,
  markerFile,
  NOTES_FILE,
  RunDirectory,
  SETTINGS_FILE,
  variantFile,
  type Marker,
  type Report,
} from '../native/run-directory'
import type { Ticket } from '../native/ticket'
import { getOrCreate } from '../support/collections'
import { digest, relativePath, slash } from '../support/files'
import { packageNameIn } from '../support/json'
import { isAlive } from '../support/processes'

/** How long processes that are still running get to report. */
const ANSWER_TIMEOUT = 2000

/** The main process's end of the directory through which code outside Vite reports. */
export class NativeRun {
  readonly ticket: Ticket
  private readonly directory = new RunDirectory(slash(mkdtempSync(join(tmpdir(), 'vitest-istanbul-'))))
  private readonly variants = new Map<string, NativeVariant | undefined>()

  constructor(private readonly root: string) {
    const runtime = `${OWN_DIRECTORY}native`
    const storeKey = `__coverage_${digest(runtime).slice(0, 8)}`
    this.ticket = { directory: this.directory.path, runtime, storeKey, packageName: packageNameIn(root) }
    process.once('exit', this.dispose)
  }

  readonly dispose = (): void => {
    process.off('exit', this.dispose)
    rmSync(this.directory.path, { recursive: true, force: true, maxRetries: 5 })
  }

  /** Before each run, since files may have come or changed. */
  begin(settings: NativeSettings): void {
    this.directory.write(SETTINGS_FILE, JSON.stringify(settings))
  }

  variant(id: string): NativeVariant | undefined {
    return getOrCreate(this.variants, id, () => this.directory.readJson<NativeVariant>(variantFile(id)))
  }

  /** Takes what was reported since the last call, and sentences on what could not be counted. */
  async end(): Promise<{ reports: Report[]; notes: string[] }> {
    const notes = await this.askRunningProcesses()
    const names = this.files('report-')
    const reports = names.flatMap(name => this.directory.readJson<Report>(name) ?? [])
    const written = this.directory.read(NOTES_FILE)?.split('\n').slice(0, -1) ?? []
    for (const name of [...names, ...this.files('module-'), NOTES_FILE]) this.directory.remove(name)
    this.variants.clear()
    return {
      reports,
      notes: [
        ...new Set([...notes, ...written.map(line => (JSON.parse(line) as string).replaceAll(`${this.root}/`, ''))]),
      ],
    }
  }

  /** A server from `globalSetup` is stopped only after the reports are written. */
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
