import type { RefObject } from 'preact'
import { STATES } from './code-line'

const KEYS = [
  ['n p', 'Next and previous miss'],
  ['j k', 'Next and previous line'],
  ['] [', 'Next and previous file with misses'],
  ['/', 'Search'],
  ['o c t m', 'Overview, change, tests, mutants'],
  ['d', 'Light or dark'],
  ['Esc', 'Close this, or leave a selection'],
  ['?', 'This help'],
] as const

export function Help({ dialog }: { dialog: RefObject<HTMLDialogElement | null> }) {
  return (
    <dialog ref={dialog} aria-labelledby="help">
      <h2 id="help">Keys</h2>
      <dl>
        {KEYS.map(([keys, meaning]) => (
          <>
            <dt>
              {keys.split(' ').map(key => (
                <kbd>{key}</kbd>
              ))}
            </dt>
            <dd>{meaning}</dd>
          </>
        ))}
      </dl>
      <h2>Signs</h2>
      <dl>
        {Object.entries(STATES).map(([state, { sign, words }]) => (
          <>
            <dt class={state}>
              <span class="sign">{sign}</span>
            </dt>
            <dd>{words}</dd>
          </>
        ))}
        <dt>+</dt>
        <dd>Changed</dd>
        <dt>3×</dt>
        <dd>How often the code that starts on the line ran</dd>
      </dl>
      <form method="dialog">
        <button>Close</button>
      </form>
    </dialog>
  )
}
