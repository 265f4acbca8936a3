// The address after `#` is `path[:first[-last]][?test=n]`, a folder with its slash, or `?view=name`.
import { useLayoutEffect, useState } from 'preact/hooks'
import { quietly } from '../../../platform/support/errors'
import type { LineRange } from '../../../syntax/parsing/position'
import type { FileRow } from '../format'
import { filesByPath, hasChangeView, mutation, overview } from './stored'

export type Route =
  | { view: 'overview'; folder: string }
  | { view: 'change' }
  | { view: 'tests' }
  | { view: 'mutants' }
  | { view: 'test'; test: number }
  /** `lines` are the selected lines. */
  | { view: 'source'; file: FileRow; lines?: LineRange; test?: number }
  | { view: 'unknown'; path: string }

const encode = (path: string): string => path.split('/').map(encodeURIComponent).join('/')

export const viewLink = (view: 'overview' | 'change' | 'tests' | 'mutants'): string => `#?view=${view}`
export const testLink = (test: number): string => `#?test=${test}`
export const folderLink = (folder: string): string => (folder ? `#${encode(folder)}` : viewLink('overview'))

export function fileLink({ path }: FileRow, lines?: number | string, test?: number): string {
  return `#${encode(path)}${lines === undefined ? '' : `:${lines}`}${test === undefined ? '' : `?test=${test}`}`
}

const decode = (text: string): string => quietly(() => decodeURIComponent(text)) ?? text

function parseRoute(hash: string): Route {
  const [, place, query] = /^#?(.*?)(?:\?((?:view|test)=\w+))?$/s.exec(hash)!
  const { view, test: testText } = Object.fromEntries(new URLSearchParams(query))
  const test = overview.hasTests && /^\d+$/.test(testText ?? '') ? Number(testText) : undefined
  if (place) return placeRoute(place, test)
  if (test !== undefined) return { view: 'test', test }
  if (view === 'tests' && overview.hasTests) return { view }
  const opensOnMutants = view === undefined && (mutation?.survivors.length || !overview.files.length)
  if (mutation && (view === 'mutants' || opensOnMutants)) return { view: 'mutants' }
  return hasChangeView && view !== 'overview' ? { view: 'change' } : { view: 'overview', folder: '' }
}

function placeRoute(place: string, test: number | undefined): Route {
  const [, encoded, first, last = first] = /^(.*?)(?::(\d+)(?:-(\d+)|:\d+)?)?$/s.exec(place)!
  const path = decode(encoded!)
  const file = filesByPath.get(path)
  if (file)
    return { view: 'source', file, test, lines: first ? { start: Number(first), end: Number(last) } : undefined }
  const folder = path.replace(/\/?$/, '/')
  const isFolder = overview.files.some(other => other.path.startsWith(folder))
  return isFolder ? { view: 'overview', folder } : { view: 'unknown', path }
}

/** Returns a key that is the same for two addresses of one page, whatever is selected on that page. */
export function pageOf(route: Route): string {
  return JSON.stringify(route.view === 'source' ? [route.file.index] : route)
}

const listeners = new Set<() => void>()

/**
 * Goes to an address at once, without waiting for `hashchange`, so that a quick second key press is not lost. With
 * `replace`, the back button skips this step.
 */
export function go(link: string, how: 'push' | 'replace' = 'push'): void {
  if (link !== location.hash) history[`${how}State`](null, '', link)
  listeners.forEach(listener => listener())
}

const scrolled = new Map<string, number>()

export function useRoute(): Route {
  const [route, setRoute] = useState(() => parseRoute(location.hash))
  const page = pageOf(route)
  useLayoutEffect(() => {
    function follow(): void {
      scrolled.set(page, scrollY)
      setRoute(parseRoute(location.hash))
    }
    history.scrollRestoration = 'manual'
    listeners.add(follow)
    addEventListener('hashchange', follow)
    if (route.view !== 'source' || !route.lines) scrollTo(0, scrolled.get(page) ?? 0)
    return () => {
      listeners.delete(follow)
      removeEventListener('hashchange', follow)
    }
  }, [page])
  return route
}
