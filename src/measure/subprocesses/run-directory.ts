// The temporary files through which the processes of a run communicate. No fault here may reach the user's program, and
// a program may outlive the directory.
import fs from 'node:fs'
import { resolve } from 'node:path'
import type { Counters } from '../../platform/runtime/store'
import { quietly } from '../../platform/support/errors'
import type { Owner } from './ticket'

// These are taken now, since tests may spy on them or mock them.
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

/**
 * A random name. `node:crypto` is avoided because it takes longer to load than all of this package's code in a child.
 */
export const uniqueName = (): string => `${process.pid}-${random()}-${random()}`

/** What a process has counted since it last sent its hits. */
export interface SubprocessHits {
  owner: Owner | undefined
  modules: Counters[]
}

/** The content of a marker file. One exists for each process that may still hold hits. */
export interface Marker {
  pid: number
  script: string
  owner: Owner | undefined
}

/**
 * A file beside the directory, where any user can reach it. A process that cannot write its hits empties this file,
 * which needs no room on a full disk.
 */
export const LOSS_FLAG = '../all-reported'
export const SETTINGS_FILE = 'settings.json'
export const WARNINGS_FILE = 'warnings'
export const hitsFile = (): string => `hits-${uniqueName()}`
export const variantFile = (id: string): string => `variant-${id}`
export const markerFile = (pid: number): string => `running-${pid}`
/** The main process renames a process's marker to this, to ask that process for its hits. */
export const askedFile = (pid: number): string => `asked-${pid}`
/** Holds the signal that a parent has sent. */
export const signalFile = (pid: number): string => `signalled-${pid}`
/** This file exists when the program listens for a signal itself. */
export const listenerFile = (pid: number): string => `listening-${pid}`
/**
 * Names the file that holds a compiled module. Two modules can get the same name, so the file starts with the whole
 * key, and the loser tries the next `attempt`.
 */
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

  /** Writes a file atomically: readers see all of it or nothing. */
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
