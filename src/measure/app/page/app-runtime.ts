// The one function that an app's instrumented modules call. It may be bundled several times, so its state is global.
import { beforeEachAnswer, sendFromWebWorker } from '../../../platform/runtime/web-worker'
import { sendFromAudioWorklet } from './audio-worklet'
import type { ModuleDefinition } from './definition'
import { newRealm, REALM_KEY, realmIn, WORKER_CHANNEL, type Realm } from './realm'
import { publish } from './standard-coverage'

/** Returns a module's counters. A module that runs again, as after a hot update of an import, keeps them. */
export function register(size: number, definition: string): number[] {
  const realm = realmIn(globalThis) ?? startRealm()
  const { id, sources } = JSON.parse(definition) as ModuleDefinition
  let module = realm.modules.get(id)
  const isCurrent = sources.every(({ path, hash }) => realm.hashes.get(path) === hash)
  if (module && isCurrent) return module.slots
  if (!module) realm.modules.set(id, (module = { definition, slots: Array.from({ length: size }, () => 0), sent: -1 }))
  for (const source of sources) publish(realm, source, id, module.slots)
  return module.slots
}

function startRealm(): Realm {
  const realm = newRealm()
  Object.defineProperty(globalThis, REALM_KEY, { value: realm, configurable: true })
  sendFromWebWorker(globalThis, WORKER_CHANNEL, () => realm.snapshot(true), beforeEachAnswer)
  sendFromAudioWorklet(realm)
  return realm
}
