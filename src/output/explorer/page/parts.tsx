// Small pieces that several views use.
import type { ComponentChildren } from 'preact'
import { KINDS, type Figures } from '../../../record/model/figures'
import { percentOf, type Ratio } from '../../../record/model/ratio'
import { formatRatio } from '../../wording/format'
import { useRemembered } from './hooks'
import { folderLink } from './route'
import { overview } from './stored'

export const percentText = (ratio: Ratio): string => (ratio.total ? `${percentOf(ratio)}%` : '–')

export function levelOf(ratio: Ratio): 'low' | 'medium' | 'high' {
  const [low, high] = overview.watermarks
  const percent = ratio.total ? percentOf(ratio) : 100
  return percent < low ? 'low' : percent < high ? 'medium' : 'high'
}

export function Bar({ ratio }: { ratio: Ratio }) {
  return (
    <span class={ratio.total ? 'bar' : 'bar empty'} aria-hidden="true">
      <span style={{ width: `${ratio.total && percentOf(ratio)}%` }} />
    </span>
  )
}

export function FigureList({ figures }: { figures: Figures }) {
  return (
    <p class="figure-list">
      {KINDS.filter(kind => figures[kind].total).map(kind => (
        <span>
          {kind} <b>{formatRatio(figures[kind])}</b>
        </span>
      ))}
    </p>
  )
}

/** A path whose folders are links. */
export function Crumbs({ path }: { path: string }) {
  const steps = path.match(/[^/]*\/|[^/]+/g) ?? []
  return (
    <h1 class="path">
      {steps.slice(0, -1).map((step, index) => (
        <a href={folderLink(steps.slice(0, index + 1).join(''))}>{step}</a>
      ))}
      {steps.at(-1)}
    </h1>
  )
}

/** Returns the first items of a long list, and a button that shows more. */
export function usePaged<Item>(key: string, items: Item[], size: number): [Item[], ComponentChildren] {
  const [count, setCount] = useRemembered(`${key} count`, size)
  const more = items.length > count && (
    <button class="more" onClick={() => setCount(count * 3)}>
      Show more ({items.length - count} left)
    </button>
  )
  return [items.slice(0, count), more]
}

interface SearchProps {
  label: string
  query: string
  onQuery: (query: string) => void
  onEnter: () => void
}

export function SearchField({ label, query, onQuery, onEnter }: SearchProps) {
  function onKeyDown({ key, currentTarget }: KeyboardEvent & { currentTarget: HTMLInputElement }): void {
    if (key === 'Enter') onEnter()
    if (key === 'Escape' && !query) currentTarget.blur()
  }
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={`${label}  /`}
      value={query}
      onInput={event => onQuery(event.currentTarget.value)}
      onKeyDown={onKeyDown}
    />
  )
}

/** Whether a text has all the words of a query, in any case. */
export function matcherFor(query: string): (text: string) => boolean {
  const fold = (text: string): string => text.normalize().toLowerCase()
  const words = fold(query).split(/\s+/)
  return text => words.every(word => fold(text).includes(word))
}
