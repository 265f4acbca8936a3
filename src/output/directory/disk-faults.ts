import { accessSync, constants, existsSync } from 'node:fs'
import { dirname } from 'node:path'
import { codeOf, messageOf, UserError } from '../../platform/support/errors'

const DISK_FAULTS: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EROFS: 'the disk is read-only',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  ENOTDIR: 'a file is in the way',
  EEXIST: 'a file is in the way',
  EISDIR: 'a directory is in the way',
}

/** Fails before the tests run when reports could not be written after them. */
export function assertWritable(directory: string): void {
  let existing = directory
  while (!existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing)
  if (!existsSync(existing)) throw cannotWrite(directory, 'the drive does not exist')
  guardDisk(directory, () => accessSync(`${existing}/.`, constants.W_OK))
}

/** Turns a fault of the disk during `work` into an error that gives the remedy. */
export function guardDisk<T>(directory: string, work: () => T): T {
  try {
    return work()
  } catch (error) {
    const fault = DISK_FAULTS[codeOf(error) ?? '']
    if (!fault) throw error
    throw cannotWrite(directory, `${fault} (${messageOf(error)})`)
  }
}

function cannotWrite(directory: string, reason: string): UserError {
  return new UserError(
    `Cannot write coverage reports to ${directory}: ${reason}. Fix that, or set another coverage.reportsDirectory.`,
  )
}
