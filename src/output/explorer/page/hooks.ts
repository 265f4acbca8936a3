import type { RefObject } from 'preact'
import { useEffect, useLayoutEffect, useReducer, useState } from 'preact/hooks'

const settled = new WeakMap<Promise<unknown>, { value?: unknown; error?: unknown }>()

/**
 * Returns the value of a promise that the caller keeps. Values are remembered, so that a view that is opened again is
 * drawn whole at once, and its scroll position can be restored.
 */
export function useLoaded<T>(promise: Promise<T> | undefined): T | undefined {
  const [, redraw] = useReducer<number, void>(count => count + 1, 0)
  const outcome = promise && settled.get(promise)
  useEffect(() => {
    // This tests the outcome that was drawn, not the current one: another view may have settled the promise since.
    if (!promise || outcome) return
    promise
      .then(
        value => ({ value }),
        (error: unknown) => ({ error }),
      )
      .then(result => {
        settled.set(promise, result)
        redraw()
      })
  }, [promise])
  if (outcome?.error) throw outcome.error
  return outcome?.value as T | undefined
}

/** Whether an element has come near the window. */
export function useWasNear(element: RefObject<Element | null>): boolean {
  const [wasNear, setWasNear] = useState(false)
  useEffect(() => {
    const observer = new IntersectionObserver(
      entries => entries.some(({ isIntersecting }) => isIntersecting) && setWasNear(true),
      { rootMargin: '1500px' },
    )
    observer.observe(element.current!)
    return () => observer.disconnect()
  }, [element])
  return wasNear
}

const remembered = new Map<string, unknown>()

/** State that is still there when the reader comes back to a view. */
export function useRemembered<T>(key: string, initial: T): [T, (value: T) => void] {
  const [, redraw] = useReducer<number, void>(count => count + 1, 0)
  function set(value: T): void {
    remembered.set(key, value)
    redraw()
  }
  return [remembered.has(key) ? (remembered.get(key) as T) : initial, set]
}

/** Runs an action when its key is pressed alone, unless the reader is typing or a dialog is open. */
export function useKeys(actions: Record<string, (() => void) | undefined>): void {
  useLayoutEffect(() => {
    function onKey(event: KeyboardEvent): void {
      const isElsewhere = (event.target as Element).closest('input[type=search], select, dialog')
      const action = Object.hasOwn(actions, event.key) && actions[event.key]
      // Some keyboards type these characters with AltGr, which reads as Ctrl and Alt.
      if (!action || isElsewhere || event.ctrlKey !== event.altKey || event.metaKey) return
      event.preventDefault()
      action()
    }
    addEventListener('keydown', onKey)
    return () => removeEventListener('keydown', onKey)
  })
}
