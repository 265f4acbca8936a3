export const discounted = (total: number, code?: string): number => (code === 'HALF' ? total / 2 : total)
