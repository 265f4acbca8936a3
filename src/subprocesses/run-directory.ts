// The files by which the processes of a run talk. No fault here may reach the user's program, and the directory is
// gone when that outlives the run.
import fs from 'node:fs'
import { resolve } from 'node:path'
import type { Counters } from '../runtime/store'
import { quietly } from '../support/errors'
import type { Owner } from './ticket'

// Taken now, as tests may spy on these or mock them.
const {
  appendFileSync,
  closeSync,
  constants,
  existsSync,
  openSync,
  readFileSync,
  renameSync,
  unlinkSync,
  writeFileSync,
} = fs
const { random } = Math

/** `node:crypto` would take longer to load than all of this package's code in a child. */
export const uniqueName = (): string => `${process.pid}-${random()}-${random()}`

/** What a process has counted since it last reported. */
export interface SubprocessHits {
  owner: Owner | undefined
  modules: Counters[]
}

/** Stands for a process that has counters, as long as it may hold hits. */
export interface Marker {
  pid: number
  script: string
  owner: Owner | undefined
}

/**
 * Beside the directory, where any user can reach it. A process that cannot report empties this file, which takes
 * no room on a full disk.
 */
export const LOSS_FLAG = '../all-reported'
export const SETTINGS_FILE = 'settings.json'
export const WARNINGS_FILE = 'warnings'
export const hitsFile = (): string => `hits-${uniqueName()}`
export const variantFile = (id: string): string => `variant-${id}`
export const markerFile = (pid: number): string => `running-${pid}`
/** The main process gives a marker this name to ask for a report. */
export const askedFile = (pid: number): string => `asked-${pid}`
/** Holds the signal that a parent has sent. */
export const signalFile = (pid: number): string => `signalled-${pid}`
/** The program listens for a signal itself. */
export const listenerFile = (pid: number): string => `listening-${pid}`
/** Several modules can have one name, so the file starts with the whole key. */
export function moduleFile(path: string, source: string, attempt: number): string {
  let hash = 0
  for (let index = 0; index < path.length; index++) hash = (hash * 31 + path.charCodeAt(index)) >>> 0
  return `module-${hash}-${source.length}-${attempt}`
}

export class RunDirectory {
  constructor(readonly path: string) {}

  has(name: string): boolean {
    return quietly(() => existsSync(`${this.path}/${name}`)) ?? false
  }

  read(name: string): string | undefined {
    return quietly(() => readFileSync(`${this.path}/${name}`, 'utf8'))
  }

  readJson<T>(name: string): T | undefined {
    return quietly(() => JSON.parse(this.read(name)!) as T)
  }

  /** Readers see all of it or nothing. */
  write(name: string, content: string): void {
    const draft = `draft-${uniqueName()}`
    this.orFlagLoss(() => {
      writeFileSync(`${this.path}/${draft}`, content)
      renameSync(`${this.path}/${draft}`, `${this.path}/${name}`)
    })
  }

  rename(from: string, to: string): void {
    quietly(() => renameSync(`${this.path}/${from}`, `${this.path}/${to}`))
  }

  remove(name: string): void {
    if (this.has(name)) quietly(() => unlinkSync(`${this.path}/${name}`))
  }

  /** Has the main process warn of code that is not counted. */
  warn(sentence: string): void {
    this.orFlagLoss(() => appendFileSync(`${this.path}/${WARNINGS_FILE}`, `${JSON.stringify(sentence)}\n`))
  }

  /** Has the main process warn that this directory could not be used. */
  flagLoss(): void {
    quietly(() => closeSync(openSync(resolve(this.path, LOSS_FLAG), constants.O_WRONLY | constants.O_TRUNC)))
  }

  private orFlagLoss(write: () => void): void {
    try {
      write()
    } catch {
      this.flagLoss()
    }
  }
}
