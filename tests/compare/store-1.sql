-- A store of version 1, which every later release must open.
PRAGMA application_id = 1330792773;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE machines (key TEXT PRIMARY KEY, description TEXT NOT NULL);
INSERT INTO "machines" VALUES('6f678dc5fb93bcf70f214c87c6a20379','{"cores": 2, "host": "example", "processor": "AMD EPYC", "system": "Linux", "versions": {"highspy": "1.16.1", "networkx": "3.6.1", "numba": "0.68.1", "numpy": "2.4.6", "orienteer": "0.1.0", "ortools": "9.15.6755", "pyomo": "6.11.0", "pyscipopt": "6.3.0", "python": "3.11.7", "pyvrp": "0.14.1", "rich": "15.0.0"}}');
CREATE TABLE problems (key TEXT PRIMARY KEY, facts TEXT NOT NULL, document BLOB NOT NULL);
INSERT INTO "problems" VALUES('84817baae8dbe26141e3856266a181fd','{"key": "84817baae8dbe26141e3856266a181fd", "name": "tiny", "family": "SOP", "nodes": 6, "vehicles": 1, "best_known": null, "proven": false}',X'78016591DD6E83300C85EF798AC8D7451BAC9DD6BD4AC5457EDC3552085508D3AA8A779F1D4237D2ABC8D6778E8F9D7B25049C87D0CB089F028660D147C4505FC3A01CF62F0DEC18F1B24706A2F5B7A51326973A726D7CE3C56A8723614DD2A8C97C21DB366DAAC72803972730781D2274A98BDE3CF58C25D6EBE48F9376D6A0F439C860D28813A512E20E96D5D97027E087AA577A6FFCCE3CE00F92B4CB42BC65625F12ED4A1C33712C08F5E4514E510F8FFA239BBC1726FA61B246AD0F3345EDD241B49BC68881EFB85D527238FA97B34D4765AD5FAF01CB72B285AE18A636AAFD46B46C43894B91DE88E8FFFE8FA2F85D8A5BCDD52FAD0A8E55');
CREATE TABLE runs (
        problem TEXT NOT NULL REFERENCES problems,
        setting TEXT NOT NULL REFERENCES settings,
        seed INTEGER NOT NULL,
        machine TEXT NOT NULL REFERENCES machines,
        ended TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
        status TEXT NOT NULL,
        result TEXT NOT NULL,
        UNIQUE (problem, setting, seed)
    );
INSERT INTO "runs" VALUES('84817baae8dbe26141e3856266a181fd','aae57ee57ab081bfd521fa042ecfb73b',0,'6f678dc5fb93bcf70f214c87c6a20379','2026-12-23 06:36:43','optimal','{"format": "orienteer-result/1", "instance": "tiny", "method": "bp", "seed": 0, "status": "optimal", "profit": 14, "bound": 14, "seconds": 0.0217, "routes": [["depot", "a1", "b1", "depot"]], "message": null, "seconds_to_best": 0.0024, "compile_seconds": 1.5367, "interrupted": false, "vehicles": 1, "budget": 12, "distance": "euclidean", "time_limit": 60, "threads": 1, "relaxed": false, "stats": {"iterations": 1500, "root_bound": 14, "columns": 1, "exact_pricing_passes": 1, "nodes": 1}, "megabytes": 181, "trace": [[0.0027, 0, 26], [0.0029, 12, 26], [0.003, 14, 26], [0.0216, 14, 14]], "gap": 0.0, "root_bound": 14, "nodes": 1, "columns": 1, "cuts": null, "variables": null, "rows": null, "build_seconds": null, "solve_seconds": null}');
CREATE TABLE settings (key TEXT PRIMARY KEY, description TEXT NOT NULL);
INSERT INTO "settings" VALUES('aae57ee57ab081bfd521fa042ecfb73b','{"is_start": false, "limits": {"memory": null, "seconds": 60, "threads": 1}, "method": "bp", "options": {"adaptive": true, "bidirectional": true, "buckets": 128, "cleanup": true, "columns": 60, "completion": true, "covering": false, "cuts": 30, "dominance": true, "edges": true, "enumeration": 300000, "fixing": true, "grasp": 0, "heuristic_pricing": true, "label_memory": 2048, "lns": true, "lns_columns": true, "mip": 300, "ng": 8, "ng_growth": 24, "pool_mip": false, "preset": "tuned", "smoothing": 0.9, "strong": 10, "symmetry": true}, "relax": false, "warm_start": false}');
COMMIT;
