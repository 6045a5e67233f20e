import type { Collector, TextReader } from '../collector.js'
import { addEntry, OPTIONS_ACTED_ON } from '../simplesamlphp/entity.js'
import { PhpEvaluator } from './evaluator.js'
import type { PhpHost } from './machine.js'

export function phpReader(collector: Collector, host?: PhpHost): TextReader {
  const evaluator = new PhpEvaluator({
    name: collector.options.name,
    now: collector.options.now,
    host,
    warn: (place, code, message) => collector.warner(place)(code, message),
  })
  return {
    write: (text) => evaluator.write(text),
    end() {
      for (const { key, value, place } of evaluator.entries((name) => OPTIONS_ACTED_ON.has(name))) {
        addEntry(collector, key, value, place)
      }
    },
  }
}
