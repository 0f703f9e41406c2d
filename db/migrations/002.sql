-- Format 2: each drop's own figures, paired differences, and the input files themselves.

ALTER TABLE all_summary ADD edge_se_ci95 REAL;

DROP VIEW summary;
CREATE VIEW summary AS
SELECT experiment, point, direction, drops, cells, ues, cell_se, cell_se_ci95, edge_se, cell_mbps, ue_mean_mbps, jain,
       first_bler, residual_bler, prb_use, mean_rank, audited_blocks, audit_predicted_bler, audit_real_bler,
       edge_se_ci95
FROM points JOIN all_summary USING (point_id) ORDER BY point_id, direction;

-- What summary would say of one drop alone, with a row for each of its columns that has a value.
CREATE TABLE all_drop_measures (
    point_id INTEGER NOT NULL, drop_index INTEGER NOT NULL, direction TEXT NOT NULL, measure TEXT NOT NULL,
    value REAL NOT NULL,
    PRIMARY KEY (point_id, drop_index, direction, measure),
    FOREIGN KEY (point_id, drop_index) REFERENCES all_runs ON DELETE CASCADE
) WITHOUT ROWID;

CREATE VIEW drop_measures AS
SELECT experiment, point, drop_index, direction, measure, value
FROM points JOIN all_drop_measures USING (point_id) ORDER BY point_id, drop_index, direction, measure;

-- The 97.5% point of Student's t. Beyond this table, the series of Abramowitz and Stegun 26.7.5 is within 2e-7.
CREATE TABLE student_t (freedom INTEGER PRIMARY KEY, t REAL NOT NULL);
INSERT INTO student_t VALUES
    (1, 12.706204736), (2, 4.302652730), (3, 3.182446305), (4, 2.776445105), (5, 2.570581836),
    (6, 2.446911851), (7, 2.364624252), (8, 2.306004135), (9, 2.262157163), (10, 2.228138852),
    (11, 2.200985160), (12, 2.178812830), (13, 2.160368656), (14, 2.144786688), (15, 2.131449546),
    (16, 2.119905299), (17, 2.109815578), (18, 2.100922040), (19, 2.093024054), (20, 2.085963447);

-- Each point against each other, over the drops that both have. The gain is a ratio of means, whose variance is by the
-- delta method. The square roots are Newton's, since not every SQLite has sqrt.
CREATE VIEW differences AS
WITH moments AS (
    SELECT a.experiment, a.point, b.experiment AS base_experiment, b.point AS base_point, x.direction, x.measure,
           count(*) AS drops, count(*) - 1 AS f, avg(x.value) AS value, avg(y.value) AS base_value,
           avg(x.value - y.value) AS d, avg(x.value - y.value) / avg(y.value) AS gain,
           avg((x.value - y.value) * (x.value - y.value)) AS dd, avg((x.value - y.value) * y.value) AS dy,
           avg(y.value * y.value) AS yy
    FROM points AS a CROSS JOIN points AS b CROSS JOIN all_drop_measures AS x CROSS JOIN all_drop_measures AS y
    WHERE a.point_id != b.point_id AND x.point_id = a.point_id
      AND (y.point_id, y.drop_index, y.direction, y.measure) = (b.point_id, x.drop_index, x.direction, x.measure)
    GROUP BY a.experiment, a.point, b.experiment, b.point, x.direction, x.measure),
variances AS (
    SELECT *, (dd - d * d) / f AS v, (dd - 2 * gain * dy + gain * gain * yy) / (f * base_value * base_value) AS w,
           ifnull((SELECT t FROM student_t WHERE freedom = f),
                  1.959963985 + (2.372271230 + (2.822498616 + (2.555849680 + 1.589534053 / f) / f) / f) / f) AS t
    FROM moments)
SELECT experiment, point, base_experiment, base_point, direction, measure, drops, value, base_value, d AS difference,
       t * (WITH RECURSIVE root(r) AS (SELECT (v > 0) * (v + 1.0) UNION ALL
                                       SELECT (r + v / r) / 2 FROM root WHERE (r + v / r) / 2 < r)
            SELECT min(r) FROM root) AS difference_ci95,
       gain,
       t * (WITH RECURSIVE root(r) AS (SELECT (w > 0) * (w + 1.0) UNION ALL
                                       SELECT (r + w / r) / 2 FROM root WHERE (r + w / r) / 2 < r)
            SELECT min(r) FROM root) AS gain_ci95
FROM variances;

-- The files that all_inputs names, once each.
CREATE TABLE input_files (sha256 TEXT PRIMARY KEY, content BLOB NOT NULL);
