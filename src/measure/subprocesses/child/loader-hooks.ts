// The entry for Node's loader thread in a subprocess.
import { hooksOfThread } from '../../loading/thread-hooks'
import type { Ticket } from '../ticket'
import { counterSource } from './with-counters'

export const { initialize, load } = hooksOfThread((ticket: Ticket) => [ticket.storeKey, counterSource(ticket)])
