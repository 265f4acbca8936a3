// The entry for Node's loader thread in a server.
import { hooksOfThread } from '../../loading/thread-hooks'
import { REGISTER_GLOBAL, serverCounters, type Registration } from './server-counters'

export const { initialize, load } = hooksOfThread((settings: Registration) => [
  REGISTER_GLOBAL,
  serverCounters(settings),
])
