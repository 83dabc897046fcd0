-- +goose Up
-- Only a distance that has had its whole standard check fills the columns that
-- rank. Up to schema 4, a check that was cut short could be stored unmarked for
-- a product code, and for a design that a simulation had stored first. Such a
-- row cannot be told from a sound one, unless a search found it or its counts
-- are proven. Its bounds stay in dmin, and the next check ranks it again.
UPDATE designs SET (dmin_lower, dmin_upper, multiplicity, information_weight) = (NULL, NULL, NULL, NULL)
WHERE dmin_upper > 0
    AND (system = 'product' OR id IN (SELECT design FROM points))
    AND CASE WHEN json_valid(dmin) THEN NOT dmin ->> 'counts_exact' END
    AND NOT EXISTS (SELECT 1 FROM runs WHERE id = run AND (settings IS NOT NULL OR command LIKE '% search %'));

-- A predicted Eb/N0 gets its target from the run that made it, or is dropped.
UPDATE designs SET details = coalesce(
    (SELECT json_set(details, '$.predicted_bler', settings -> 'target_bler') FROM runs
        WHERE id = run AND CASE WHEN json_valid(settings) THEN settings ->> 'target_bler' > 0 END),
    nullif(json_remove(details, '$.predicted_ebn0_db'), '{}'))
WHERE CASE WHEN json_valid(details) THEN details ->> 'predicted_ebn0_db' IS NOT NULL END;

DROP VIEW design_summary;
CREATE VIEW design_summary AS
SELECT d.id, d.name, d.note, d.system, d.k, d.n, d.file ->> 'rate' AS rate, d.rate AS rate_value,
    json_array_length(d.file, '$.interleaver.s') AS q, d.file ->> '$.interleaver.p' AS p, d.file ->> '$.interleaver.s' AS s,
    d.file ->> '$.masks.x' AS x, d.file ->> '$.masks.parity' AS parity, d.file ->> 'termination' AS termination,
    d.span, d.girth, d.dmin_lower, d.dmin_upper, d.dmin_lower = d.dmin_upper AS proven,
    d.multiplicity, d.information_weight,
    iif(d.dmin_upper IS NULL, NULL, d.dmin ->> 'counts_exact') AS counts_exact,
    iif(d.dmin_upper IS NULL, NULL, d.dmin ->> 'witness') AS witness,
    d.run, r.command, r.seed, r.settings, r.version, d.stored, d.file AS design_file,
    -- The feedback is in octal: 5 and 7 have memory 2, 11 to 17 memory 3, and 21 to 37 memory 4.
    CASE CAST(d.file ->> 'feedback' AS INTEGER) / 10 WHEN 0 THEN 4 WHEN 1 THEN 8 WHEN 2 THEN 16 WHEN 3 THEN 16 END AS states,
    d.file ->> 'feedback' AS feedback, d.file ->> 'feedforward' AS feedforward
FROM designs d LEFT JOIN runs r ON r.id = d.run;

DROP VIEW spectrum_terms;
CREATE VIEW spectrum_terms AS
SELECT d.id AS design, t.value ->> 'weight' AS weight, t.value ->> 'multiplicity' AS multiplicity,
    t.value ->> 'information_weight' AS information_weight, t.value ->> 'exact' AS exact
FROM designs d, json_each(d.dmin, '$.spectrum') t
WHERE d.dmin_upper IS NOT NULL;
