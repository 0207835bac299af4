$schema: https://json-schema.org/draft/2020-12/schema
title: The pipeline's configuration
type: object
additionalProperties: false
properties:
  scale: { enum: [full, quick] }
  studies: { type: [string, array], minLength: 1, minItems: 1, items: { type: string } }
  seed: { type: integer, minimum: 0, maximum: 9223372036854775807 }
  budget: { type: [integer, "null"], minimum: 1, maximum: 10000000 }
  dimensions: { type: [integer, string, array, "null"], minItems: 1 }
  runs: { type: [integer, "null"], minimum: 1, maximum: 100000 }
  variants: { type: [string, array, "null"], minItems: 1, items: { type: string } }
  positions: { enum: [true, false, "true", "false"] } # Snakemake reads only True and False as truth values
