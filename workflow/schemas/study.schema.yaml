$schema: https://json-schema.org/draft/2020-12/schema
title: A study. docs/studies.md explains each key.
type: object
additionalProperties: false
if: { not: { required: [extends] } }
then: { required: [problems, experiments] }
properties:
  format: { type: integer, minimum: 1 }
  title: { $ref: "#/$defs/text" }
  summary: { $ref: "#/$defs/text" }
  extends: { $ref: "#/$defs/text" }
  assumed: { type: array, items: { $ref: "#/$defs/text" } }
  paper:
    type: object
    additionalProperties: false
    required: [citation, published]
    properties:
      citation: { $ref: "#/$defs/text" }
      claimed: { $ref: "#/$defs/text" }
      published: { $ref: "#/$defs/text" }
      proposes: { $ref: "#/$defs/names" }
      assumed_runs: { $ref: "#/$defs/count" }
      zero_below: { type: number, minimum: 0 }
      algorithms_in: { enum: [columns, rows] }
  bias:
    type: object
    additionalProperties: false
    required: [reference]
    properties:
      reference: { $ref: "#/$defs/text" }
  boundary: { $ref: "#/$defs/boundary" }
  parameters: { $ref: "#/$defs/parameters" }
  every_variant: { type: boolean }
  on_request: { type: boolean }
  competition: { enum: [2017, 2022] }
  outside:
    type: array
    minItems: 1
    items:
      type: [string, object]
      additionalProperties: false
      required: [path]
      properties: # the options with which `pso compare` reads
        path: { $ref: "#/$defs/text" }
        algorithm_column: { $ref: "#/$defs/words" }
        problem_column: { $ref: "#/$defs/words" }
        run_column: { $ref: "#/$defs/words" }
        value_column: { $ref: "#/$defs/words" }
        layout: { $ref: "#/$defs/text" }
        names: { $ref: "#/$defs/words" }
        where: { $ref: "#/$defs/words" }
        skip: { $ref: "#/$defs/words" }
        study: { $ref: "#/$defs/text" }
        reading: { $ref: "#/$defs/text" }
        sheet: { $ref: "#/$defs/text" }
        encoding: { $ref: "#/$defs/text" }
        decimal: { enum: [point, comma] }
  algorithms:
    type: object
    additionalProperties:
      type: object
      additionalProperties: false
      required: [variant]
      properties:
        variant: { $ref: "#/$defs/text" }
        parameters: { $ref: "#/$defs/parameters" }
        start: { type: object, additionalProperties: { $ref: "#/$defs/box" } }
  problems: { $ref: "#/$defs/problems" }
  experiments:
    type: object
    minProperties: 1
    additionalProperties:
      type: object
      additionalProperties: false
      required: [sizes, runs]
      properties:
        algorithms: { $ref: "#/$defs/names" }
        problems: { $ref: "#/$defs/names" }
        placements: { type: array, minItems: 1, items: { enum: [original, diagonal, shifted, rotated] } }
        sizes: { $ref: "#/$defs/sizes" }
        runs: { $ref: "#/$defs/count" }
        plain_runs: { $ref: "#/$defs/count" }
        sweep: { $ref: "#/$defs/grid", maxProperties: 1 }
        compare: { type: boolean }
        over_time: { type: boolean }
        quick:
          type: object
          additionalProperties: false
          properties: { sizes: { $ref: "#/$defs/sizes" }, runs: { $ref: "#/$defs/count" } }
  readings:
    type: object
    additionalProperties:
      type: object
      additionalProperties: false
      required: [reason]
      properties:
        reason: { $ref: "#/$defs/text" }
        reading: { $ref: "#/$defs/text" }
        only: { $ref: "#/$defs/filter" }
        chosen_on:
          if: { type: array }
          then: { minItems: 1, items: { $ref: "#/$defs/filter" } }
          else: { $ref: "#/$defs/filter" }
        algorithms: &overrides { type: object, additionalProperties: { $ref: "#/$defs/parameters" } }
        parameters: { $ref: "#/$defs/parameters" }
        problems: { $ref: "#/$defs/problems" }
        boundary: { $ref: "#/$defs/boundary" }
        size: { $ref: "#/$defs/size" }
  searches:
    type: object
    additionalProperties:
      type: object
      additionalProperties: false
      required: [question, where, runs]
      properties:
        question: { $ref: "#/$defs/text" }
        reading: { $ref: "#/$defs/text" }
        where: { $ref: "#/$defs/filter" }
        runs: { $ref: "#/$defs/count" }
        purpose: { enum: [fit, assumptions, control] }
        candidates: { $ref: "#/$defs/choices" }
        grid:
          type: object
          minProperties: 1
          additionalProperties:
            if: { type: object }
            then: { $ref: "#/$defs/choices", minProperties: 1 }
            else: { $ref: "#/$defs/values" }
        at_once: { $ref: "#/$defs/count" }
        quick: { type: integer, minimum: 0 }
  claims:
    type: array
    items:
      type: object
      additionalProperties: false
      required: [text, algorithms, against]
      properties:
        text: { $ref: "#/$defs/text" }
        algorithms: { $ref: "#/$defs/names" }
        relation: { enum: [beats, matches] }
        against: { $ref: "#/$defs/names" }
        where: { $ref: "#/$defs/filter" }
        paired: { type: boolean }
        most: { type: boolean }
        statistic: { enum: [mean, median, sd] }
        at:
          type: [number, array]
          <<: &share { exclusiveMinimum: 0, maximum: 1 }
          minItems: 1
          uniqueItems: true
          items: { type: number, <<: *share }
        reach: { type: [number, array], minimum: 0, minItems: 1, uniqueItems: true, items: { type: number, minimum: 0 } }
  figures:
    type: object
    additionalProperties:
      type: object
      additionalProperties: false
      required: [title, x, where]
      properties:
        title: { $ref: "#/$defs/text" }
        x: { enum: [iteration, dimensions, sweep] }
        where: { $ref: "#/$defs/filter" }
        until: { $ref: "#/$defs/count" }
        assumed: { $ref: "#/$defs/text" }
$defs:
  text: { type: string, minLength: 1 }
  names: { type: array, minItems: 1, uniqueItems: true, items: { $ref: "#/$defs/text" } }
  count: { type: integer, minimum: 1 }
  counts: { type: [integer, array], minimum: 1, minItems: 1, items: { $ref: "#/$defs/count" } }
  words: { type: [string, array], minItems: 1, items: { $ref: "#/$defs/text" } }
  pair: { type: array, minItems: 2, maxItems: 2, items: { type: number } }
  box: # [low, high] for all coordinates, or a list with one such pair for each
    if: { type: array, minItems: 1, items: { type: array } }
    then: { items: { $ref: "#/$defs/pair" } }
    else: { $ref: "#/$defs/pair" }
  boundary: { enum: [free, clamp, reflect] }
  value: { type: [number, boolean, string, "null"] }
  parameters: { type: object, additionalProperties: { $ref: "#/$defs/value" } }
  values: { type: array, minItems: 1, uniqueItems: true, items: { $ref: "#/$defs/value" } }
  grid: { type: object, minProperties: 1, additionalProperties: { $ref: "#/$defs/values" } }
  choices:
    type: object
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        variant: { $ref: "#/$defs/text" }
        algorithms: *overrides
        parameters: { $ref: "#/$defs/parameters" }
        problems: { $ref: "#/$defs/problems" }
        boundary: { $ref: "#/$defs/boundary" }
        size: { $ref: "#/$defs/size" }
  size:
    type: object
    additionalProperties: false
    properties:
      particles: { $ref: "#/$defs/count" }
      dimensions: { $ref: "#/$defs/count" }
      iterations: { $ref: "#/$defs/count" }
      evaluations: { $ref: "#/$defs/count" }
  problems:
    type: object
    minProperties: 1
    additionalProperties:
      type: [object, "null"]
      additionalProperties: false
      properties:
        function: { $ref: "#/$defs/text" }
        bounds: { $ref: "#/$defs/box" }
        start: { $ref: "#/$defs/box" }
        dimensions: { $ref: "#/$defs/count" }
        offset: { type: number }
        parameters: { $ref: "#/$defs/parameters" }
  sizes:
    type: array
    minItems: 1
    items:
      type: object
      additionalProperties: false
      required: [dimensions]
      properties:
        particles: { $ref: "#/$defs/counts" }
        dimensions: { $ref: "#/$defs/counts" }
        iterations: { $ref: "#/$defs/counts" }
        evaluations: { $ref: "#/$defs/counts" }
        evaluations_per_dimension: { $ref: "#/$defs/counts" }
  filter:
    type: object
    additionalProperties: false
    properties:
      experiment: { $ref: "#/$defs/words" }
      algorithm: { $ref: "#/$defs/words" }
      problem: { $ref: "#/$defs/words" }
      placement: { $ref: "#/$defs/words" }
      particles: { $ref: "#/$defs/counts" }
      dimensions: { $ref: "#/$defs/counts" }
      iterations: { $ref: "#/$defs/counts" }
      evaluations: { $ref: "#/$defs/counts" }
      sweep: { type: [number, boolean, string, "null", array], minItems: 1, items: { $ref: "#/$defs/value" } }
