-- +goose Up
-- The views are the schema that is promised to outside queries: a later
-- migration may add columns to them, but never renames or removes one.
CREATE VIEW design_summary AS
SELECT d.id, d.name, d.note, d.system, d.k, d.n, d.file ->> 'rate' AS rate, d.rate AS rate_value,
    json_array_length(d.file, '$.interleaver.s') AS q, d.file ->> '$.interleaver.p' AS p, d.file ->> '$.interleaver.s' AS s,
    d.file ->> '$.masks.x' AS x, d.file ->> '$.masks.parity' AS parity, d.file ->> 'termination' AS termination,
    d.span, d.girth, d.dmin_lower, d.dmin_upper, d.dmin_lower = d.dmin_upper AS proven,
    d.multiplicity, d.information_weight, d.dmin ->> 'counts_exact' AS counts_exact, d.dmin ->> 'witness' AS witness,
    d.run, r.command, r.seed, r.settings, r.version, d.stored, d.file AS design_file
FROM designs d LEFT JOIN runs r ON r.id = d.run;

CREATE VIEW spectrum_terms AS
SELECT d.id AS design, t.value ->> 'weight' AS weight, t.value ->> 'multiplicity' AS multiplicity,
    t.value ->> 'information_weight' AS information_weight, t.value ->> 'exact' AS exact
FROM designs d, json_each(d.dmin, '$.spectrum') t;

CREATE VIEW error_rates AS
SELECT p.design, p.settings, p.ebn0_db, p.esn0_db, sum(p.frames) AS frames,
    sum(p.block_errors) AS block_errors, sum(p.bit_errors) AS bit_errors,
    total(p.block_errors) / sum(p.frames) AS bler, total(p.bit_errors) / sum(p.frames) / d.k AS ber, sum(p.seconds) AS seconds
FROM points p JOIN designs d ON d.id = p.design
GROUP BY p.design, p.settings, p.ebn0_db;
