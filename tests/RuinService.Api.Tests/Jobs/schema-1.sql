-- A SQLite job store of schema version 1, with a job in every status. Every later release must read it: never edit this file.
CREATE TABLE ruin_schema (version INTEGER PRIMARY KEY);
CREATE TABLE ruin_jobs (
    id TEXT PRIMARY KEY,
    owner TEXT NOT NULL,
    idempotency_key TEXT,
    request_hash TEXT NOT NULL,
    route TEXT NOT NULL,
    status TEXT NOT NULL,
    progress DOUBLE PRECISION NOT NULL,
    attempts INTEGER NOT NULL,
    run TEXT,
    created_at BIGINT NOT NULL,
    started_at BIGINT,
    seen_at BIGINT NOT NULL,
    finished_at BIGINT,
    result_status INTEGER,
    UNIQUE (owner, idempotency_key));
CREATE INDEX ruin_jobs_by_owner ON ruin_jobs (owner, id);
CREATE INDEX ruin_jobs_by_finish ON ruin_jobs (finished_at);
CREATE TABLE ruin_job_requests (
    id TEXT PRIMARY KEY REFERENCES ruin_jobs ON DELETE CASCADE,
    body BLOB NOT NULL);
CREATE TABLE ruin_job_results (
    id TEXT PRIMARY KEY REFERENCES ruin_jobs ON DELETE CASCADE,
    body BLOB NOT NULL);

INSERT INTO ruin_schema VALUES (1);
INSERT INTO ruin_jobs VALUES
    ('01a00000-0000-7000-8000-000000000001', 'anonymous', 'order-17', 'e72ab41c1dcfe8293565f059d4434d0229b2f4a13305c9fb2eb323039f7723a2', '/v1/cramer-lundberg/ruin-probability', 'succeeded', 1, 1, NULL, 1796083200000, 1796083201000, 1796083201000, 1796083202000, 200),
    ('01a00000-0000-7000-8000-000000000002', 'anonymous', NULL, 'unused', '/v1/cramer-lundberg/ruin-probability', 'failed', 0, 1, NULL, 1796083200000, 1796083201000, 1796083201000, 1796083202000, 422),
    ('01a00000-0000-7000-8000-000000000003', 'anonymous', NULL, 'unused', '/v1/cramer-lundberg/ruin-probability', 'cancelled', 0, 0, NULL, 1796083200000, NULL, 1796083201000, 1796083202000, NULL),
    ('01a00000-0000-7000-8000-000000000004', 'anonymous', NULL, 'unused', '/v1/cramer-lundberg/ruin-probability', 'queued', 0, 0, NULL, 1796083200000, NULL, 1796083201000, NULL, NULL),
    ('01a00000-0000-7000-8000-000000000005', 'anonymous', NULL, 'unused', '/v1/cramer-lundberg/ruin-probability', 'running', 0.25, 1, 'lost', 1796083200000, 1796083201000, 1796083201000, NULL, NULL),
    ('01a00000-0000-7000-8000-000000000006', 'anonymous', NULL, 'unused', '/v1/cramer-lundberg/ruin-probability', 'running', 0.5, 3, 'lost', 1796083200000, 1796083201000, 1796083201000, NULL, NULL),
    ('01a00000-0000-7000-8000-000000000007', 'key:pricing', NULL, 'unused', '/v1/cramer-lundberg/lundberg', 'succeeded', 1, 1, NULL, 1796083200000, 1796083201000, 1796083201000, 1796083202000, 200);
INSERT INTO ruin_job_requests VALUES
    ('01a00000-0000-7000-8000-000000000004', CAST('{"model":{"premiumRate":1.5,"claimRate":1,"claimSize":{"type":"exponential","rate":1}},"surplus":[0,1,5]}' AS BLOB)),
    ('01a00000-0000-7000-8000-000000000005', CAST('{"model":{"premiumRate":1.5,"claimRate":1,"claimSize":{"type":"exponential","rate":1}},"surplus":[0,1,5]}' AS BLOB)),
    ('01a00000-0000-7000-8000-000000000006', CAST('{"model":{"premiumRate":1.5,"claimRate":1,"claimSize":{"type":"exponential","rate":1}},"surplus":[0,1,5]}' AS BLOB));
INSERT INTO ruin_job_results VALUES
    ('01a00000-0000-7000-8000-000000000001', CAST('{"axis":{"name":"surplus","values":[0,1,5]},"curves":[{"name":"ruinProbability","values":[0.6666666666666666,0.4776875403825261,0.12591706855837448],"errors":[4.4e-15,3.7e-15,1.6e-15]}],"method":"matrix-analytic","toleranceMet":true,"warnings":[]}' AS BLOB)),
    ('01a00000-0000-7000-8000-000000000002', CAST('{"type":"about:blank","title":"Unprocessable Entity","status":422,"detail":"Ruin is certain."}' AS BLOB)),
    ('01a00000-0000-7000-8000-000000000007', CAST('{"drift":0.5,"safetyLoading":0.5,"ruinIsCertain":false,"adjustmentCoefficient":0.3333333333333333,"adjustmentCoefficientError":1e-15,"cramerConstant":0.6666666666666666,"cramerConstantError":1e-15,"roots":[{"re":0.3333333333333333,"im":0}],"stationary":[1],"warnings":[]}' AS BLOB));
