import { basename } from 'node:path'
import { tryRead } from '../support/files'
import { isCodeFile } from '../syntax/original'

/** The Vue components among `files` that may name one of the `changed` as their template, which only they compile. */
export function templateOwners(changed: string[], files: string[]): string[] {
  const names = new Set(changed.filter(file => !isCodeFile(file)).map(file => basename(file)))
  if (!names.size) return []
  return files.filter(file => {
    const source = file.endsWith('.vue') && /<template\b[^>]*\bsrc=["']?([^"'>]+)/.exec(tryRead(file) ?? '')?.[1]
    return source && names.has(basename(source))
  })
}
