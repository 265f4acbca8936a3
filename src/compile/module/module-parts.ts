import { basename } from 'node:path'
import { quietly } from '../../platform/support/errors'
import { tryRead, withoutQuery } from '../../platform/support/files'
import { importsInCode } from '../../syntax/parsing/imports'

/**
 * The specifiers by which compiled code imports its own file with a query that the author did not write. That is how
 * Vue's plugin serves a JSX script or a Pug template, and how a router's plugin serves the code that it splits off.
 */
export function partsImportedBy(moduleId: string, code: string): string[] | undefined {
  const file = withoutQuery(moduleId)
  const name = basename(file)
  const names = [name, encodeURI(name)].map(spelling => `${spelling}?`).filter(spelling => code.includes(spelling))
  if (!names.length) return undefined
  const source = tryRead(file) ?? ''
  const isPart = (specifier: string): boolean =>
    names.some(spelling => specifier.startsWith(spelling) || specifier.includes(`/${spelling}`)) &&
    !source.includes(specifier)
  return [...new Set((quietly(() => importsInCode(code)) ?? []).map(({ specifier }) => specifier))].filter(isPart)
}
