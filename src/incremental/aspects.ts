// A record can depend on less than a file's content. It then names the path with a suffix that no name can have.
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { quietly } from '../support/errors'

const SUFFIXES = { existence: '//?', entries: '//*', descendants: '//**' }

export type Aspect = keyof typeof SUFFIXES

export const withAspect = (name: string, aspect: Aspect): string => name + SUFFIXES[aspect]

export function splitAspect(name: string): [name: string, aspect?: Aspect] {
  const aspect = (Object.keys(SUFFIXES) as Aspect[]).find(key => name.endsWith(SUFFIXES[key]))
  return aspect ? [name.slice(0, -SUFFIXES[aspect].length), aspect] : [name]
}

export function describeChange(dependency: string): string {
  const [name, aspect] = splitAspect(dependency)
  if (!aspect) return `${name} changed`
  return aspect === 'existence' ? `${name} came or went` : `a file came or went in ${name || '.'}`
}

/** A text that changes when the aspect does. `isOutput` tells what a run writes itself. */
export function aspectOf(path: string, aspect: Aspect, isOutput: (path: string) => boolean): string {
  if (aspect === 'existence') return quietly(() => (statSync(path).isDirectory() ? 'folder' : 'file')) ?? ''
  const entries = (quietly(() => readdirSync(path, { withFileTypes: true })) ?? []).flatMap(entry => {
    const inner = join(path, entry.name)
    if (/^(node_modules|\.git)$/.test(entry.name) || isOutput(inner)) return []
    return aspect === 'descendants' && entry.isDirectory()
      ? `${entry.name}/(${aspectOf(inner, aspect, isOutput)})`
      : entry.name
  })
  return entries.sort().join('\0')
}
