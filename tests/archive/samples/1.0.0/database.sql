BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0004');
CREATE TABLE api_keys (
	id INTEGER NOT NULL, 
	conference_id INTEGER, 
	role TEXT NOT NULL, 
	reviewer TEXT, 
	name TEXT NOT NULL, 
	hint TEXT NOT NULL, 
	hash TEXT NOT NULL, 
	created_at DATETIME NOT NULL, 
	revoked_at DATETIME, 
	CONSTRAINT pk_api_keys PRIMARY KEY (id), 
	CONSTRAINT fk_api_keys_conference_id FOREIGN KEY(conference_id) REFERENCES conferences (id) ON DELETE CASCADE, 
	CONSTRAINT uq_api_keys_hash UNIQUE (hash)
);
INSERT INTO "api_keys" VALUES(1,1,'reviewer','ada','','fc_xJkv','5f1fe23a7a570b737844ce9dc58fcf519ff2ea1e05e7701e213d857e97d9e600','2026-12-18 22:18:54.837726',NULL);
CREATE TABLE browser_sessions (
	token_hash TEXT NOT NULL, 
	key_hash TEXT NOT NULL, 
	conference_id INTEGER, 
	expires_at DATETIME NOT NULL, 
	CONSTRAINT pk_browser_sessions PRIMARY KEY (token_hash), 
	CONSTRAINT fk_browser_sessions_conference_id FOREIGN KEY(conference_id) REFERENCES conferences (id) ON DELETE CASCADE
);
CREATE TABLE conferences (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	slug TEXT NOT NULL, 
	name TEXT NOT NULL, 
	revision INTEGER NOT NULL, 
	scale JSON NOT NULL, 
	paper_roster BOOLEAN NOT NULL, 
	reviewer_roster BOOLEAN NOT NULL, 
	left_out JSON NOT NULL, 
	created_at DATETIME NOT NULL, 
	CONSTRAINT uq_conferences_slug UNIQUE (slug)
);
INSERT INTO "conferences" VALUES(1,'conf','The Conference',8,'{"levels": [{"label": "yes", "utility": 4.0}, {"label": "maybe", "utility": 3.0}, {"label": "no bid", "utility": 2.0}, {"label": "no", "utility": 1.0}], "no_bid": "no bid"}',1,1,'{}','2026-12-18 22:18:54.458864');
CREATE TABLE curves (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	conference_id INTEGER NOT NULL, 
	CONSTRAINT fk_curves_conference_id FOREIGN KEY(conference_id) REFERENCES conferences (id) ON DELETE CASCADE
);
INSERT INTO "curves" VALUES(1,1);
CREATE TABLE declines (
	conference_id INTEGER NOT NULL, 
	reviewer TEXT NOT NULL, 
	paper TEXT NOT NULL, 
	reason TEXT NOT NULL, 
	created_by TEXT NOT NULL, 
	created_at DATETIME NOT NULL, 
	CONSTRAINT pk_declines PRIMARY KEY (conference_id, reviewer, paper), 
	CONSTRAINT fk_declines_conference_id FOREIGN KEY(conference_id) REFERENCES conferences (id) ON DELETE CASCADE
);
INSERT INTO "declines" VALUES(1,'cy','6','Away in June','admin','2026-12-18 22:19:04.230859');
CREATE TABLE imported_pairs (
	conference_id INTEGER NOT NULL, 
	reviewer TEXT NOT NULL, 
	paper TEXT NOT NULL, 
	CONSTRAINT pk_imported_pairs PRIMARY KEY (conference_id, reviewer, paper), 
	CONSTRAINT fk_imported_pairs_conference_id FOREIGN KEY(conference_id) REFERENCES conferences (id) ON DELETE CASCADE
);
INSERT INTO "imported_pairs" VALUES(1,'di/é','2');
CREATE TABLE pair_sets (
	id INTEGER NOT NULL, 
	conference_id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	size INTEGER NOT NULL, 
	CONSTRAINT pk_pair_sets PRIMARY KEY (id), 
	CONSTRAINT uq_pair_sets_conference_id_name UNIQUE (conference_id, name), 
	CONSTRAINT fk_pair_sets_conference_id FOREIGN KEY(conference_id) REFERENCES conferences (id) ON DELETE CASCADE
);
INSERT INTO "pair_sets" VALUES(1,1,'numeric_bids',29);
INSERT INTO "pair_sets" VALUES(2,1,'worded_bids',1);
INSERT INTO "pair_sets" VALUES(3,1,'conflicts',1);
INSERT INTO "pair_sets" VALUES(4,1,'pins',1);
INSERT INTO "pair_sets" VALUES(5,1,'affinities:tpms',1);
CREATE TABLE pairs (
	set_id INTEGER NOT NULL, 
	reviewer INTEGER NOT NULL, 
	paper INTEGER NOT NULL, 
	value DOUBLE NOT NULL, 
	CONSTRAINT pk_pairs PRIMARY KEY (set_id, reviewer, paper)
)
 WITHOUT ROWID

;
INSERT INTO "pairs" VALUES(1,1,1,9.0);
INSERT INTO "pairs" VALUES(1,1,2,8.0);
INSERT INTO "pairs" VALUES(1,1,3,7.0);
INSERT INTO "pairs" VALUES(1,1,4,3.0);
INSERT INTO "pairs" VALUES(1,1,5,2.0);
INSERT INTO "pairs" VALUES(1,1,6,1.0);
INSERT INTO "pairs" VALUES(1,2,1,9.0);
INSERT INTO "pairs" VALUES(1,2,2,1.0);
INSERT INTO "pairs" VALUES(1,2,3,2.0);
INSERT INTO "pairs" VALUES(1,2,4,8.0);
INSERT INTO "pairs" VALUES(1,2,5,7.0);
INSERT INTO "pairs" VALUES(1,2,6,3.0);
INSERT INTO "pairs" VALUES(1,3,1,1.0);
INSERT INTO "pairs" VALUES(1,3,2,9.0);
INSERT INTO "pairs" VALUES(1,3,3,2.0);
INSERT INTO "pairs" VALUES(1,3,4,8.0);
INSERT INTO "pairs" VALUES(1,3,5,3.0);
INSERT INTO "pairs" VALUES(1,3,6,7.0);
INSERT INTO "pairs" VALUES(1,4,1,1.0);
INSERT INTO "pairs" VALUES(1,4,2,2.0);
INSERT INTO "pairs" VALUES(1,4,3,9.0);
INSERT INTO "pairs" VALUES(1,4,4,3.0);
INSERT INTO "pairs" VALUES(1,4,5,8.0);
INSERT INTO "pairs" VALUES(1,4,6,7.0);
INSERT INTO "pairs" VALUES(1,5,1,6.0);
INSERT INTO "pairs" VALUES(1,5,2,5.0);
INSERT INTO "pairs" VALUES(1,5,3,4.0);
INSERT INTO "pairs" VALUES(1,5,4,4.0);
INSERT INTO "pairs" VALUES(1,5,5,5.0);
INSERT INTO "pairs" VALUES(2,5,6,1.0);
INSERT INTO "pairs" VALUES(3,5,1,0.0);
INSERT INTO "pairs" VALUES(4,1,1,0.0);
INSERT INTO "pairs" VALUES(5,5,6,0.25);
CREATE TABLE papers (
	conference_id INTEGER NOT NULL, 
	number INTEGER NOT NULL, 
	id TEXT NOT NULL, 
	outside_ids JSON NOT NULL, 
	title TEXT, 
	min_reviews INTEGER, 
	max_reviews INTEGER, 
	track TEXT, 
	topics JSON NOT NULL, 
	authors JSON NOT NULL, 
	CONSTRAINT pk_papers PRIMARY KEY (conference_id, number), 
	CONSTRAINT uq_papers_id_conference_id UNIQUE (id, conference_id), 
	CONSTRAINT fk_papers_conference_id FOREIGN KEY(conference_id) REFERENCES conferences (id) ON DELETE CASCADE
);
INSERT INTO "papers" VALUES(1,1,'1','{}','Topic A',NULL,NULL,NULL,'[]','[]');
INSERT INTO "papers" VALUES(1,2,'2','{}','Topic B',NULL,NULL,NULL,'[]','[]');
INSERT INTO "papers" VALUES(1,3,'3','{}','Topic C',NULL,NULL,NULL,'[]','[]');
INSERT INTO "papers" VALUES(1,4,'4','{}','Topic D',NULL,NULL,NULL,'[]','[]');
INSERT INTO "papers" VALUES(1,5,'5','{}','Topic E',NULL,NULL,NULL,'[]','[]');
INSERT INTO "papers" VALUES(1,6,'6','{}','Topic F',NULL,NULL,NULL,'[]','[]');
CREATE TABLE publications (
	conference_id INTEGER NOT NULL, 
	version INTEGER NOT NULL, 
	source TEXT NOT NULL, 
	run_id INTEGER, 
	restored_version INTEGER, 
	forced BOOLEAN NOT NULL, 
	note TEXT NOT NULL, 
	created_by TEXT NOT NULL, 
	created_at DATETIME NOT NULL, 
	rules JSON NOT NULL, 
	pairs INTEGER NOT NULL, 
	locked INTEGER NOT NULL, 
	added INTEGER NOT NULL, 
	removed INTEGER NOT NULL, 
	CONSTRAINT pk_publications PRIMARY KEY (conference_id, version), 
	CONSTRAINT fk_publications_conference_id FOREIGN KEY(conference_id) REFERENCES conferences (id) ON DELETE CASCADE
);
INSERT INTO "publications" VALUES(1,1,'run',1,NULL,0,'','admin','2026-12-18 22:19:04.183776','{"version": 1, "reviews": {"min": 2, "max": 2}, "load": {"min": 0, "max": 3}, "even_load": {"min": 0, "max": 3}, "role_loads": {}, "ranks": "level", "weights": {}, "runs": [{"algorithm": "um-crr", "reviews": {"min": 2, "max": 2}, "load": {"min": 0, "max": 3}, "ranks": "level", "repair": true, "max_welfare_loss": 0.0, "reassign": false, "roles": [], "tracks": [], "role_loads": {}, "weights": {}, "seed": 0, "time_limit": 60.0}]}',12,0,12,0);
INSERT INTO "publications" VALUES(1,2,'edit',NULL,NULL,0,'','admin','2026-12-18 22:19:04.213360','{"version": 1, "reviews": {"min": 2, "max": 2}, "load": {"min": 0, "max": 3}, "even_load": {"min": 0, "max": 3}, "role_loads": {}, "ranks": "level", "weights": {}, "runs": [{"algorithm": "um-crr", "reviews": {"min": 2, "max": 2}, "load": {"min": 0, "max": 3}, "ranks": "level", "repair": true, "max_welfare_loss": 0.0, "reassign": false, "roles": [], "tracks": [], "role_loads": {}, "weights": {}, "seed": 0, "time_limit": 60.0}]}',12,1,0,0);
INSERT INTO "publications" VALUES(1,3,'run',2,NULL,0,'','schedule 1','2026-12-18 22:19:04.379918','{"version": 1, "reviews": {"min": 2, "max": 2}, "load": {"min": 0, "max": 3}, "even_load": {"min": 0, "max": 3}, "role_loads": {}, "ranks": "level", "weights": {}, "runs": [{"algorithm": "um-crr", "reviews": {"min": 2, "max": 2}, "load": {"min": 0, "max": 3}, "ranks": "level", "repair": true, "max_welfare_loss": 0.0, "reassign": true, "roles": [], "tracks": [], "role_loads": {}, "weights": {}, "seed": 0, "time_limit": 60.0}]}',12,1,1,1);
CREATE TABLE published_pairs (
	conference_id INTEGER NOT NULL, 
	reviewer TEXT NOT NULL, 
	paper TEXT NOT NULL, 
	since INTEGER NOT NULL, 
	until INTEGER, 
	locked BOOLEAN NOT NULL, 
	CONSTRAINT pk_published_pairs PRIMARY KEY (conference_id, reviewer, paper, since), 
	CONSTRAINT fk_published_pairs_conference_id FOREIGN KEY(conference_id) REFERENCES conferences (id) ON DELETE CASCADE
);
INSERT INTO "published_pairs" VALUES(1,'ada','1',1,NULL,0);
INSERT INTO "published_pairs" VALUES(1,'ada','2',1,NULL,0);
INSERT INTO "published_pairs" VALUES(1,'ada','3',1,NULL,0);
INSERT INTO "published_pairs" VALUES(1,'bo','1',1,NULL,0);
INSERT INTO "published_pairs" VALUES(1,'bo','4',1,2,0);
INSERT INTO "published_pairs" VALUES(1,'bo','5',1,NULL,0);
INSERT INTO "published_pairs" VALUES(1,'cy','2',1,NULL,0);
INSERT INTO "published_pairs" VALUES(1,'cy','4',1,NULL,0);
INSERT INTO "published_pairs" VALUES(1,'cy','6',1,3,0);
INSERT INTO "published_pairs" VALUES(1,'di/é','3',1,NULL,0);
INSERT INTO "published_pairs" VALUES(1,'di/é','5',1,NULL,0);
INSERT INTO "published_pairs" VALUES(1,'di/é','6',1,NULL,0);
INSERT INTO "published_pairs" VALUES(1,'bo','4',2,NULL,1);
INSERT INTO "published_pairs" VALUES(1,'ed','6',3,NULL,0);
CREATE TABLE reviewers (
	conference_id INTEGER NOT NULL, 
	number INTEGER NOT NULL, 
	id TEXT NOT NULL, 
	outside_ids JSON NOT NULL, 
	name TEXT, 
	email TEXT, 
	role TEXT, 
	min_load INTEGER, 
	max_load INTEGER, 
	share DOUBLE, 
	topics JSON NOT NULL, 
	CONSTRAINT pk_reviewers PRIMARY KEY (conference_id, number), 
	CONSTRAINT uq_reviewers_id_conference_id UNIQUE (id, conference_id), 
	CONSTRAINT fk_reviewers_conference_id FOREIGN KEY(conference_id) REFERENCES conferences (id) ON DELETE CASCADE
);
INSERT INTO "reviewers" VALUES(1,1,'ada','{}','Ada Zoë','ad@example.org',NULL,NULL,NULL,NULL,'{}');
INSERT INTO "reviewers" VALUES(1,2,'bo','{}','Bo Young','bo@example.org',NULL,NULL,NULL,NULL,'{}');
INSERT INTO "reviewers" VALUES(1,3,'cy','{}','Cy Xu','cy@example.org',NULL,NULL,NULL,NULL,'{}');
INSERT INTO "reviewers" VALUES(1,4,'di/é','{}','Émilie West','di@example.org',NULL,NULL,NULL,NULL,'{}');
INSERT INTO "reviewers" VALUES(1,5,'ed','{}','Ed Vo','ed@example.org',NULL,NULL,NULL,NULL,'{}');
CREATE TABLE run_assignments (
	run_id INTEGER NOT NULL, 
	number INTEGER NOT NULL, 
	number_by_reviewer INTEGER NOT NULL, 
	paper TEXT NOT NULL, 
	reviewer TEXT NOT NULL, 
	words TEXT NOT NULL, 
	report TEXT NOT NULL, 
	CONSTRAINT pk_run_assignments PRIMARY KEY (run_id, number), 
	CONSTRAINT fk_run_assignments_run_id FOREIGN KEY(run_id) REFERENCES runs (id) ON DELETE CASCADE
);
INSERT INTO "run_assignments" VALUES(1,0,0,'1','ada','1
topic a
ada
ada zoë','{"paper":"1","title":"Topic A","reviewer":"ada","name":"Ada Zoë","bid":"9","stance":"for","utility":9,"rank":1,"pinned":true}');
INSERT INTO "run_assignments" VALUES(1,1,3,'1','bo','1
topic a
bo
bo young','{"paper":"1","title":"Topic A","reviewer":"bo","name":"Bo Young","bid":"9","stance":"for","utility":9,"rank":1,"pinned":false,"pick":1}');
INSERT INTO "run_assignments" VALUES(1,2,1,'2','ada','2
topic b
ada
ada zoë','{"paper":"2","title":"Topic B","reviewer":"ada","name":"Ada Zoë","bid":"8","stance":"for","utility":8,"rank":2,"pinned":false,"pick":4}');
INSERT INTO "run_assignments" VALUES(1,3,6,'2','cy','2
topic b
cy
cy xu','{"paper":"2","title":"Topic B","reviewer":"cy","name":"Cy Xu","bid":"9","stance":"for","utility":9,"rank":1,"pinned":false,"pick":2}');
INSERT INTO "run_assignments" VALUES(1,4,2,'3','ada','3
topic c
ada
ada zoë','{"paper":"3","title":"Topic C","reviewer":"ada","name":"Ada Zoë","bid":"7","stance":"for","utility":7,"rank":3,"pinned":false,"pick":8}');
INSERT INTO "run_assignments" VALUES(1,5,9,'3','di/é','3
topic c
di/é
émilie west','{"paper":"3","title":"Topic C","reviewer":"di/é","name":"Émilie West","bid":"9","stance":"for","utility":9,"rank":1,"pinned":false,"pick":3}');
INSERT INTO "run_assignments" VALUES(1,6,4,'4','bo','4
topic d
bo
bo young','{"paper":"4","title":"Topic D","reviewer":"bo","name":"Bo Young","bid":"8","stance":"for","utility":8,"rank":2,"pinned":false,"pick":5}');
INSERT INTO "run_assignments" VALUES(1,7,7,'4','cy','4
topic d
cy
cy xu','{"paper":"4","title":"Topic D","reviewer":"cy","name":"Cy Xu","bid":"8","stance":"for","utility":8,"rank":2,"pinned":false,"pick":6}');
INSERT INTO "run_assignments" VALUES(1,8,5,'5','bo','5
topic e
bo
bo young','{"paper":"5","title":"Topic E","reviewer":"bo","name":"Bo Young","bid":"7","stance":"for","utility":7,"rank":3,"pinned":false,"pick":9}');
INSERT INTO "run_assignments" VALUES(1,9,10,'5','di/é','5
topic e
di/é
émilie west','{"paper":"5","title":"Topic E","reviewer":"di/é","name":"Émilie West","bid":"8","stance":"for","utility":8,"rank":2,"pinned":false,"pick":7}');
INSERT INTO "run_assignments" VALUES(1,10,8,'6','cy','6
topic f
cy
cy xu','{"paper":"6","title":"Topic F","reviewer":"cy","name":"Cy Xu","bid":"7","stance":"for","utility":7,"rank":3,"pinned":false,"pick":10}');
INSERT INTO "run_assignments" VALUES(1,11,11,'6','di/é','6
topic f
di/é
émilie west','{"paper":"6","title":"Topic F","reviewer":"di/é","name":"Émilie West","bid":"7","stance":"for","utility":7,"rank":3,"pinned":false,"pick":11}');
INSERT INTO "run_assignments" VALUES(2,0,0,'1','ada','1
topic a
ada
ada zoë','{"paper":"1","title":"Topic A","reviewer":"ada","name":"Ada Zoë","bid":"9","stance":"for","utility":9,"rank":1,"pinned":true}');
INSERT INTO "run_assignments" VALUES(2,1,3,'1','bo','1
topic a
bo
bo young','{"paper":"1","title":"Topic A","reviewer":"bo","name":"Bo Young","bid":"9","stance":"for","utility":9,"rank":1,"pinned":false,"pick":5}');
INSERT INTO "run_assignments" VALUES(2,2,1,'2','ada','2
topic b
ada
ada zoë','{"paper":"2","title":"Topic B","reviewer":"ada","name":"Ada Zoë","bid":"8","stance":"for","utility":8,"rank":2,"pinned":false,"pick":4}');
INSERT INTO "run_assignments" VALUES(2,3,6,'2','cy','2
topic b
cy
cy xu','{"paper":"2","title":"Topic B","reviewer":"cy","name":"Cy Xu","bid":"9","stance":"for","utility":9,"rank":1,"pinned":false,"pick":1}');
INSERT INTO "run_assignments" VALUES(2,4,2,'3','ada','3
topic c
ada
ada zoë','{"paper":"3","title":"Topic C","reviewer":"ada","name":"Ada Zoë","bid":"7","stance":"for","utility":7,"rank":3,"pinned":false,"pick":8}');
INSERT INTO "run_assignments" VALUES(2,5,8,'3','di/é','3
topic c
di/é
émilie west','{"paper":"3","title":"Topic C","reviewer":"di/é","name":"Émilie West","bid":"9","stance":"for","utility":9,"rank":1,"pinned":false,"pick":2}');
INSERT INTO "run_assignments" VALUES(2,6,4,'4','bo','4
topic d
bo
bo young','{"paper":"4","title":"Topic D","reviewer":"bo","name":"Bo Young","bid":"8","stance":"for","utility":8,"rank":2,"pinned":true}');
INSERT INTO "run_assignments" VALUES(2,7,7,'4','cy','4
topic d
cy
cy xu','{"paper":"4","title":"Topic D","reviewer":"cy","name":"Cy Xu","bid":"8","stance":"for","utility":8,"rank":2,"pinned":false,"pick":6}');
INSERT INTO "run_assignments" VALUES(2,8,5,'5','bo','5
topic e
bo
bo young','{"paper":"5","title":"Topic E","reviewer":"bo","name":"Bo Young","bid":"7","stance":"for","utility":7,"rank":3,"pinned":false,"pick":9}');
INSERT INTO "run_assignments" VALUES(2,9,9,'5','di/é','5
topic e
di/é
émilie west','{"paper":"5","title":"Topic E","reviewer":"di/é","name":"Émilie West","bid":"8","stance":"for","utility":8,"rank":2,"pinned":false,"pick":7}');
INSERT INTO "run_assignments" VALUES(2,10,10,'6','di/é','6
topic f
di/é
émilie west','{"paper":"6","title":"Topic F","reviewer":"di/é","name":"Émilie West","bid":"7","stance":"for","utility":7,"rank":3,"pinned":false,"pick":10}');
INSERT INTO "run_assignments" VALUES(2,11,11,'6','ed','6
topic f
ed
ed vo','{"paper":"6","title":"Topic F","reviewer":"ed","name":"Ed Vo","bid":"maybe","stance":"for","utility":3.25,"rank":6,"pinned":false,"pick":3}');
CREATE TABLE run_changes (
	run_id INTEGER NOT NULL, 
	number INTEGER NOT NULL, 
	words TEXT NOT NULL, 
	report TEXT NOT NULL, 
	CONSTRAINT pk_run_changes PRIMARY KEY (run_id, number), 
	CONSTRAINT fk_run_changes_run_id FOREIGN KEY(run_id) REFERENCES runs (id) ON DELETE CASCADE
);
INSERT INTO "run_changes" VALUES(2,0,'6
topic f
cy
cy xu','{"paper":"6","title":"Topic F","reviewer":"cy","name":"Cy Xu","action":"remove","cause":"declined","explanation":"Reviewer cy declined it."}');
INSERT INTO "run_changes" VALUES(2,1,'6
topic f
ed
ed vo','{"paper":"6","title":"Topic F","reviewer":"ed","name":"Ed Vo","action":"add","cause":"declined","explanation":"Fills a gap: reviewer cy declined it."}');
CREATE TABLE run_inputs (
	conference_id INTEGER NOT NULL, 
	hash TEXT NOT NULL, 
	content BLOB NOT NULL, 
	CONSTRAINT pk_run_inputs PRIMARY KEY (conference_id, hash), 
	CONSTRAINT fk_run_inputs_conference_id FOREIGN KEY(conference_id) REFERENCES conferences (id) ON DELETE CASCADE
);
INSERT INTO "run_inputs" VALUES(1,'789a4cd41bfb45ccbf76c5ed44e2c233fb596d96e508f81c29e9b9e05a05c1d3',X'7801ED555B6FD33014CEB848A84F3CEC81071E2CBF14A468B4DD402C42A2DBD8DE403C701B03554E72BA593871E5381D51D55FC11FE527704E1A2F6DD349955AC40B47B23EDBDF777C2E76D3098F21523285980717DF7DAE6068073AB73C984C71A5A31F8E1989119881D19905C3036B72F079B997A1E7844B3C8077B9CFADB40A70FE418F64C48EF8D4AFC85E833CAEC9FD06795293070DF24D4D3E6F90A735F9A2419EF1299639CA4325B32BAA2DCD95F2B981B184EB46816E7B562324422A2C4DC47DF8299291823D6D2E314459BC88054E539150F547B1605FF5B7BCD381B04CC7F9867A956FA86BD763CDCE759E5E2EB845C52AB7A8A8DD4E0AF6255FF089E52A9F583E2BD33AAC5D691D1D265249609F21B30BA7C0CA62B17337B59EC6EC932EDB9A4582EE7E82CF680C6AD6342542A0A61590A14B6E318A2D7870B0D7A197E1D8441421CCF3FB8B7CAA59885D9E3BA0B72C9827BB48E235A77A405E014E4A777CD256840A33092EF8B53631C424A0C4D23C012323B7B4F47A0759A44D9976A4D3A1929125E548A619C7C3C76032A9531E74A7AD5FEF3EBE7D7FBEE38DBD493B862C32ED80B55FC9976D9FB587DA5823D20185A3FD33A132C0FDEC0A7F51B87ED2F59FFA6CCA36B0D67DCFF3EEE1F8D779EC600E641BE5D13BDCB421AD59169EE7F2B9536DDCAD907A45467D73465A37484F73D213929E90F484644E43E806E9694E7A42D21392B9B39C86D00DD2D39CF484642EA63BCB6908DD58DDE7E17AEF6E6B7DE67D4C098DF54BF01E57F8A042AFC2DFAF673C5F5A3BFE36FF65BF65BD8BE3E23ABDD3B9784EB71CE75195CF6E850F9770B7BFBACF6BFEBE3B9B3E6776CBF765CD7BFE6BF1D7AC7F0BDF370F8DDEFC46F7B0A53C2897FF7994FF5637DFD93F71F62B36');
INSERT INTO "run_inputs" VALUES(1,'845663c8cc314d46d41175b6c54a3522bd2a47a475b370cc2339f4ee18c70942',X'7801ED55C96EDB301055BA00854F3DE4D0430F022F4E0121B59D058D50204ED2E4D6A2876EA91B189444274425512029A786E1AFE88FF553FA099DA1C85A5E0218B08B5C3A003123CE1BCEF071488D49C2E294E72C2161AF47E21109C821B9BA0A48CA06BA2F4A4DC2F104BE44FCDD622201987D832968C1645F0AA59924A196250B889953B0DA98705894B401ADB94E19D81F44C163FF844C02EBEC2C384FA7CEBD05E7D9D4B9BFE07C33751E2C38CFA7CEC305E70599C0868B324AB9BAB1BBA409055C9B5C053D52D99D9ABD676CC3440571A400DA98070660E8ACE28C09AC01C0910C66C25F7E2B5B2D7604B9AA35EB33D522F599EA68241B7276BBC0BC9BAEC86719E529704E932EFB41B32265BB425E431E732AD596729AE1B19C24D4FF2A4C2191E1C9C5466259ACD9A00D3D15FEA528F3EB99B078B42CCC6CDB869D8DFC2FE54C4CC297C5D4F76E43B1CCF828E32967FE67A6F4CC2A6CE966E1480362C3CF13FF9330E7AD628A4D39864E1FB2B4222DA51143D2464C4148A9218B1E91707FB7852DEBBC191D45ACEEDF9BF5E7C28F80E5DA029D7940DDD90627F45F2EFA18158261C2E1D6691AA55049D823B742262C410016969719933C769F1AAF555FC5429AB263910F521E6B44163C474507039E73CD990A7591296843326452719193B03D69FC7CF7F1EDFBCB2D6FE88D9B0953B16C867EF3357FD50CFCE640482D69DEC70270FE82A68AC1BCBA81CB0FDF3BEDE045E04FFC35A4F1D8F3BC4730EEBB8E2DA80165AD3A3A47EB12D2A8AAF03C57CF033BF1D06AE40A057973825837108F36E251231E35E251A3380C6A37108F36E251231E358A5BCB6150BB8178B4118F1AC5E5746B390C6A3796F33C58ADEF36C633E94249207ED728EFB9D54FACF6ACFE7D5CF9C9DCB7F3DF153F1F378F77795C5E87773897CFE1E6F33CB3F56C5BFD744E6F7797F3BCE2FD6EADDBCEFE1DEFCB8AE7FCCFF2AFB8FF0DBC6F1E08F6FC5AE7B0A13AB096FF7598BFD5DF77F6BEF9C077F3EEFE58F19E6CAC3F7E1DFF0106FA93BB');
INSERT INTO "run_inputs" VALUES(1,'f9ac476c08639dc2a4558961b319e38bb26d777b4239d0ae5e70e8fb6d1b80bb',X'7801ED55C96EDB301055BA00854F3DE4D0430F022F4E0121B59D058D50204ED2E4D6A2876EA91B189444274425512029A786E1AFE88FF553FA099DA1C85A5E0218B08B5C3A003123CE9BE1F071488D49C2E294E72C2161AF47E21109C821B9BA0A48CA06BA2F4A4DC2F104BE44FCDD622201987D832968C1645F0AA59924A196250B889953906D4C3824256D406BAE5306F60751F0D83F2193C03A3B0BCED3A9736FC1793675EE2F38DF4C9D070BCEF3A9F370C1794126B0E1A28C52AE6EEC2E694201D72657418F5476A766EF19DB3051411C298036E68101183AAB3863026B0048F8CB6F65ABC58E60812A517DA68AACCFC0794014D4E58E46B22167B70BCCBBE98A7C96519E02E734E9B21F342B52B62BE435E430A7526D29A7191ECB4942FDAFC2D414199E5C6C2496C59A0DDAD053E15F8A32BF9E098B47CBC20C0336EC6CE47F29676212BE2CA64E830DC532E3A38CA79CF99F99D23359D8D2CD1AEA6CF879E27F12E6BC554CB129C7D0E9439656A4A5346248DA882960AAD4B08A1E91707FB7852DEBBC191D45ACEEDF9BF5E7C28F80E55A82CE3CA0EE6C8313FA2F177D8C0AC130E170EB348D52A824EC915B21139620000BCBCB8C491EBB4F8DD7AAAF62214DD9B1C807298F35220B9EA3A28301CFB9E64C85BAC81434141932A9B8C849D89E347EBEFBF8F6FDE59637F4C6CD84A9583643BFF99ABF6A067E7320A49634EF6301387F4153C5605EDDC0E587EF9D76F022F027FE1AD278EC79DE2318F75DC716D480B2561D9DA37509695455789EABE7819D786835728582BC3941AC1B88471BF1A8118F1AF1A8511C06B51B88471BF1A8118F1AC5E57218D46E201E6DC4A346716BBA5C0E83DA8DE53C0F56EBBB8DF14CBA501288DF35CA7B6EF513AB3DAB7F1F577E32F7EDFC77C5CFC7CDE3DD3A6E5D877738B79EC3CDAFF3CCD6B36DF5D339BDDD5DCEF38AF7BBB56E3BFB77BC2F2B9EF33F5B7FC5FD6FE07DF340B0E7D73A870DD581B5FCAFC3FCADFEBEB3F7CD07BE9B77F7C78AF76463FDF1EBF80F48AD93A8');
CREATE TABLE run_papers (
	run_id INTEGER NOT NULL, 
	number INTEGER NOT NULL, 
	title TEXT NOT NULL, 
	reviews INTEGER NOT NULL, 
	utility DOUBLE NOT NULL, 
	bids INTEGER NOT NULL, 
	bid_for INTEGER NOT NULL, 
	against_bid INTEGER NOT NULL, 
	words TEXT NOT NULL, 
	report TEXT NOT NULL, 
	CONSTRAINT pk_run_papers PRIMARY KEY (run_id, number), 
	CONSTRAINT fk_run_papers_run_id FOREIGN KEY(run_id) REFERENCES runs (id) ON DELETE CASCADE
);
INSERT INTO "run_papers" VALUES(1,0,'topic a',2,18.0,4,2,0,'1
topic a','{"paper":"1","title":"Topic A","reviews":2,"min_reviews":2,"max_reviews":2,"utility":18,"bids":4,"bid_for":2,"against_bid":0}');
INSERT INTO "run_papers" VALUES(1,1,'topic b',2,17.0,5,2,0,'2
topic b','{"paper":"2","title":"Topic B","reviews":2,"min_reviews":2,"max_reviews":2,"utility":17,"bids":5,"bid_for":2,"against_bid":0}');
INSERT INTO "run_papers" VALUES(1,2,'topic c',2,16.0,5,2,0,'3
topic c','{"paper":"3","title":"Topic C","reviews":2,"min_reviews":2,"max_reviews":2,"utility":16,"bids":5,"bid_for":2,"against_bid":0}');
INSERT INTO "run_papers" VALUES(1,3,'topic d',2,16.0,5,2,0,'4
topic d','{"paper":"4","title":"Topic D","reviews":2,"min_reviews":2,"max_reviews":2,"utility":16,"bids":5,"bid_for":2,"against_bid":0}');
INSERT INTO "run_papers" VALUES(1,4,'topic e',2,15.0,5,2,0,'5
topic e','{"paper":"5","title":"Topic E","reviews":2,"min_reviews":2,"max_reviews":2,"utility":15,"bids":5,"bid_for":2,"against_bid":0}');
INSERT INTO "run_papers" VALUES(1,5,'topic f',2,14.0,5,2,0,'6
topic f','{"paper":"6","title":"Topic F","reviews":2,"min_reviews":2,"max_reviews":2,"utility":14,"bids":5,"bid_for":2,"against_bid":0}');
INSERT INTO "run_papers" VALUES(2,0,'topic a',2,18.0,4,2,0,'1
topic a','{"paper":"1","title":"Topic A","reviews":2,"min_reviews":2,"max_reviews":2,"utility":18,"bids":4,"bid_for":2,"against_bid":0}');
INSERT INTO "run_papers" VALUES(2,1,'topic b',2,17.0,5,2,0,'2
topic b','{"paper":"2","title":"Topic B","reviews":2,"min_reviews":2,"max_reviews":2,"utility":17,"bids":5,"bid_for":2,"against_bid":0}');
INSERT INTO "run_papers" VALUES(2,2,'topic c',2,16.0,5,2,0,'3
topic c','{"paper":"3","title":"Topic C","reviews":2,"min_reviews":2,"max_reviews":2,"utility":16,"bids":5,"bid_for":2,"against_bid":0}');
INSERT INTO "run_papers" VALUES(2,3,'topic d',2,16.0,5,2,0,'4
topic d','{"paper":"4","title":"Topic D","reviews":2,"min_reviews":2,"max_reviews":2,"utility":16,"bids":5,"bid_for":2,"against_bid":0}');
INSERT INTO "run_papers" VALUES(2,4,'topic e',2,15.0,5,2,0,'5
topic e','{"paper":"5","title":"Topic E","reviews":2,"min_reviews":2,"max_reviews":2,"utility":15,"bids":5,"bid_for":2,"against_bid":0}');
INSERT INTO "run_papers" VALUES(2,5,'topic f',2,10.25,4,2,0,'6
topic f','{"paper":"6","title":"Topic F","reviews":2,"min_reviews":2,"max_reviews":2,"utility":10.25,"bids":4,"bid_for":2,"against_bid":0}');
CREATE TABLE run_reviewers (
	run_id INTEGER NOT NULL, 
	number INTEGER NOT NULL, 
	number_by_envy INTEGER NOT NULL, 
	ef1 INTEGER NOT NULL, 
	nef1 INTEGER NOT NULL, 
	worst_envy DOUBLE NOT NULL, 
	name TEXT NOT NULL, 
	load INTEGER NOT NULL, 
	utility DOUBLE NOT NULL, 
	bids INTEGER NOT NULL, 
	bid_for INTEGER NOT NULL, 
	against_bid INTEGER NOT NULL, 
	words TEXT NOT NULL, 
	report TEXT NOT NULL, 
	CONSTRAINT pk_run_reviewers PRIMARY KEY (run_id, number), 
	CONSTRAINT fk_run_reviewers_run_id FOREIGN KEY(run_id) REFERENCES runs (id) ON DELETE CASCADE
);
INSERT INTO "run_reviewers" VALUES(1,0,3,0,0,0.0,'ada zoë',3,24.0,6,3,0,'ada
ada zoë','{"reviewer":"ada","name":"Ada Zoë","load":3,"min_load":0,"max_load":3,"utility":24,"bids":6,"bid_for":3,"against_bid":0,"ef":0,"ef1":0,"nef":0,"nef1":0,"for_load":0,"for_quality":0,"worst_envy":0,"prop1":true}');
INSERT INTO "run_reviewers" VALUES(1,1,2,0,0,0.0,'bo young',3,24.0,6,3,0,'bo
bo young','{"reviewer":"bo","name":"Bo Young","load":3,"min_load":0,"max_load":3,"utility":24,"bids":6,"bid_for":3,"against_bid":0,"ef":0,"ef1":0,"nef":0,"nef1":0,"for_load":0,"for_quality":0,"worst_envy":0,"prop1":true}');
INSERT INTO "run_reviewers" VALUES(1,2,1,0,0,0.0,'cy xu',3,24.0,6,3,0,'cy
cy xu','{"reviewer":"cy","name":"Cy Xu","load":3,"min_load":0,"max_load":3,"utility":24,"bids":6,"bid_for":3,"against_bid":0,"ef":0,"ef1":0,"nef":0,"nef1":0,"for_load":0,"for_quality":0,"worst_envy":0,"prop1":true}');
INSERT INTO "run_reviewers" VALUES(1,3,0,0,0,0.0,'émilie west',3,24.0,6,3,0,'di/é
émilie west','{"reviewer":"di/é","name":"Émilie West","load":3,"min_load":0,"max_load":3,"utility":24,"bids":6,"bid_for":3,"against_bid":0,"ef":0,"ef1":0,"nef":0,"nef1":0,"for_load":0,"for_quality":0,"worst_envy":0,"prop1":true}');
INSERT INTO "run_reviewers" VALUES(1,4,4,4,4,12.0,'ed vo',0,0.0,5,0,0,'ed
ed vo','{"reviewer":"ed","name":"Ed Vo","load":0,"min_load":0,"max_load":3,"utility":0,"bids":5,"bid_for":0,"against_bid":0,"ef":4,"ef1":4,"nef":4,"nef1":4,"for_load":4,"for_quality":0,"worst_envy":12,"prop1":false}');
INSERT INTO "run_reviewers" VALUES(2,0,2,0,0,0.0,'ada zoë',3,24.0,6,3,0,'ada
ada zoë','{"reviewer":"ada","name":"Ada Zoë","load":3,"min_load":0,"max_load":3,"utility":24,"bids":6,"bid_for":3,"against_bid":0,"ef":0,"ef1":0,"nef":0,"nef1":0,"for_load":0,"for_quality":0,"worst_envy":0,"prop1":true}');
INSERT INTO "run_reviewers" VALUES(2,1,1,0,0,0.0,'bo young',3,24.0,6,3,0,'bo
bo young','{"reviewer":"bo","name":"Bo Young","load":3,"min_load":0,"max_load":3,"utility":24,"bids":6,"bid_for":3,"against_bid":0,"ef":0,"ef1":0,"nef":0,"nef1":0,"for_load":0,"for_quality":0,"worst_envy":0,"prop1":true}');
INSERT INTO "run_reviewers" VALUES(2,2,3,0,0,0.0,'cy xu',2,17.0,5,2,0,'cy
cy xu','{"reviewer":"cy","name":"Cy Xu","load":2,"min_load":0,"max_load":3,"utility":17,"bids":5,"bid_for":2,"against_bid":0,"ef":0,"ef1":0,"nef":2,"nef1":0,"for_load":0,"for_quality":0,"worst_envy":0,"prop1":true}');
INSERT INTO "run_reviewers" VALUES(2,3,0,0,0,0.0,'émilie west',3,24.0,6,3,0,'di/é
émilie west','{"reviewer":"di/é","name":"Émilie West","load":3,"min_load":0,"max_load":3,"utility":24,"bids":6,"bid_for":3,"against_bid":0,"ef":0,"ef1":0,"nef":0,"nef1":0,"for_load":0,"for_quality":0,"worst_envy":0,"prop1":true}');
INSERT INTO "run_reviewers" VALUES(2,4,4,4,4,9.0,'ed vo',1,3.25,5,1,0,'ed
ed vo','{"reviewer":"ed","name":"Ed Vo","load":1,"min_load":0,"max_load":3,"utility":3.25,"bids":5,"bid_for":1,"against_bid":0,"ef":4,"ef1":4,"nef":4,"nef1":4,"for_load":0,"for_quality":4,"worst_envy":9,"prop1":false}');
CREATE TABLE runs (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	conference_id INTEGER NOT NULL, 
	curve_id INTEGER, 
	idempotency_key TEXT, 
	request_hash TEXT, 
	created_by TEXT NOT NULL, 
	created_at DATETIME NOT NULL, 
	input_hash TEXT NOT NULL, 
	options JSON NOT NULL, 
	version TEXT NOT NULL, 
	status TEXT NOT NULL, 
	progress DOUBLE NOT NULL, 
	stage TEXT, 
	attempts INTEGER NOT NULL, 
	claim TEXT, 
	lease_ends_at DATETIME, 
	started_at DATETIME, 
	finished_at DATETIME, 
	summary JSON, 
	cause JSON, 
	failure JSON, 
	CONSTRAINT uq_runs_conference_id_idempotency_key UNIQUE (conference_id, idempotency_key), 
	CONSTRAINT fk_runs_conference_id FOREIGN KEY(conference_id) REFERENCES conferences (id) ON DELETE CASCADE, 
	CONSTRAINT fk_runs_curve_id FOREIGN KEY(curve_id) REFERENCES curves (id) ON DELETE CASCADE
);
INSERT INTO "runs" VALUES(1,1,NULL,NULL,NULL,'admin','2026-12-18 22:18:54.877543','789a4cd41bfb45ccbf76c5ed44e2c233fb596d96e508f81c29e9b9e05a05c1d3','{"algorithm": "um-crr", "reviews": {"min": 2, "max": 2}, "load": {"min": 0, "max": 3}, "ranks": "level", "repair": true, "max_welfare_loss": 0.0, "reassign": false, "roles": [], "tracks": [], "role_loads": {}, "weights": {}, "seed": 0, "time_limit": 60.0}','1.0.0','succeeded',1.0,NULL,1,NULL,NULL,'2026-12-18 22:18:54.882330','2026-12-18 22:19:04.136101','{"papers": 6, "reviewers": 5, "assignments": 12, "welfare": 96, "rank_vector": [4, 4, 4, 0, 0, 0, 0, 0], "rank_labels": ["9", "8", "7", "5", "4", "3", "2", "1"], "bid_for": 12, "against_bid": 0, "loads": [{"load": 0, "reviewers": 1}, {"load": 3, "reviewers": 4}], "envy": {"pairs": 20, "violations": {"ef": 4, "ef1": 4, "nef": 4, "nef1": 4}, "reviewers": {"ef": 1, "ef1": 1, "nef": 1, "nef1": 1}, "for_load": 4, "for_quality": 0, "reviewers_for_load": 0, "prop1_violations": 1}, "algorithm": "um-crr", "max_welfare": 96, "load": {"min": 0, "max": 3}, "weights": {"bids": 1.0}, "envy_before_repair": {"pairs": 20, "violations": {"ef": 4, "ef1": 4, "nef": 4, "nef1": 4}, "reviewers": {"ef": 1, "ef1": 1, "nef": 1, "nef1": 1}, "for_load": 4, "for_quality": 0, "reviewers_for_load": 0, "prop1_violations": 1}, "proof": null, "changes": null, "worst_served_papers": [{"paper": "6", "title": "Topic F", "track": null, "reviews": 2, "min_reviews": 2, "max_reviews": 2, "utility": 14, "bids": 5, "bid_for": 2, "against_bid": 0}, {"paper": "5", "title": "Topic E", "track": null, "reviews": 2, "min_reviews": 2, "max_reviews": 2, "utility": 15, "bids": 5, "bid_for": 2, "against_bid": 0}, {"paper": "3", "title": "Topic C", "track": null, "reviews": 2, "min_reviews": 2, "max_reviews": 2, "utility": 16, "bids": 5, "bid_for": 2, "against_bid": 0}, {"paper": "4", "title": "Topic D", "track": null, "reviews": 2, "min_reviews": 2, "max_reviews": 2, "utility": 16, "bids": 5, "bid_for": 2, "against_bid": 0}, {"paper": "2", "title": "Topic B", "track": null, "reviews": 2, "min_reviews": 2, "max_reviews": 2, "utility": 17, "bids": 5, "bid_for": 2, "against_bid": 0}, {"paper": "1", "title": "Topic A", "track": null, "reviews": 2, "min_reviews": 2, "max_reviews": 2, "utility": 18, "bids": 4, "bid_for": 2, "against_bid": 0}], "worst_served_reviewers": [{"reviewer": "ed", "name": "Ed Vo", "role": null, "load": 0, "min_load": 0, "max_load": 3, "utility": 0, "bids": 5, "bid_for": 0, "against_bid": 0, "ef": 4, "ef1": 4, "nef": 4, "nef1": 4, "for_load": 4, "for_quality": 0, "worst_envy": 12, "prop1": false}, {"reviewer": "ada", "name": "Ada Zo\u00eb", "role": null, "load": 3, "min_load": 0, "max_load": 3, "utility": 24, "bids": 6, "bid_for": 3, "against_bid": 0, "ef": 0, "ef1": 0, "nef": 0, "nef1": 0, "for_load": 0, "for_quality": 0, "worst_envy": 0, "prop1": true}, {"reviewer": "bo", "name": "Bo Young", "role": null, "load": 3, "min_load": 0, "max_load": 3, "utility": 24, "bids": 6, "bid_for": 3, "against_bid": 0, "ef": 0, "ef1": 0, "nef": 0, "nef1": 0, "for_load": 0, "for_quality": 0, "worst_envy": 0, "prop1": true}, {"reviewer": "cy", "name": "Cy Xu", "role": null, "load": 3, "min_load": 0, "max_load": 3, "utility": 24, "bids": 6, "bid_for": 3, "against_bid": 0, "ef": 0, "ef1": 0, "nef": 0, "nef1": 0, "for_load": 0, "for_quality": 0, "worst_envy": 0, "prop1": true}, {"reviewer": "di/\u00e9", "name": "\u00c9milie West", "role": null, "load": 3, "min_load": 0, "max_load": 3, "utility": 24, "bids": 6, "bid_for": 3, "against_bid": 0, "ef": 0, "ef1": 0, "nef": 0, "nef1": 0, "for_load": 0, "for_quality": 0, "worst_envy": 0, "prop1": true}], "thin_bidders": {"count": 0, "first": []}, "against_bids": [], "notes": []}',NULL,NULL);
INSERT INTO "runs" VALUES(2,1,NULL,NULL,NULL,'schedule 1','2026-12-18 22:19:04.308643','845663c8cc314d46d41175b6c54a3522bd2a47a475b370cc2339f4ee18c70942','{"algorithm": "um-crr", "reviews": {"min": 2, "max": 2}, "load": {"min": 0, "max": 3}, "ranks": "level", "repair": true, "max_welfare_loss": 0.0, "reassign": true, "roles": [], "tracks": [], "role_loads": {}, "weights": {}, "seed": 0, "time_limit": 60.0}','1.0.0','succeeded',1.0,NULL,1,NULL,NULL,'2026-12-18 22:19:04.323836','2026-12-18 22:19:04.349879','{"papers": 6, "reviewers": 5, "assignments": 12, "welfare": 92.25, "rank_vector": [4, 4, 3, 0, 0, 1, 0, 0, 0], "rank_labels": ["9", "8", "7", "5", "4", "3.25", "3", "2", "1"], "bid_for": 12, "against_bid": 0, "loads": [{"load": 1, "reviewers": 1}, {"load": 2, "reviewers": 1}, {"load": 3, "reviewers": 3}], "envy": {"pairs": 20, "violations": {"ef": 4, "ef1": 4, "nef": 6, "nef1": 4}, "reviewers": {"ef": 1, "ef1": 1, "nef": 2, "nef1": 1}, "for_load": 0, "for_quality": 4, "reviewers_for_load": 0, "prop1_violations": 1}, "algorithm": "um-crr", "max_welfare": 92.25, "load": {"min": 0, "max": 3}, "weights": {"bids": 1.0, "tpms": 1.0}, "envy_before_repair": {"pairs": 20, "violations": {"ef": 4, "ef1": 4, "nef": 6, "nef1": 4}, "reviewers": {"ef": 1, "ef1": 1, "nef": 2, "nef1": 1}, "for_load": 0, "for_quality": 4, "reviewers_for_load": 0, "prop1_violations": 1}, "proof": null, "changes": {"added": 1, "removed": 1, "causes": {"declined": 2}}, "worst_served_papers": [{"paper": "6", "title": "Topic F", "track": null, "reviews": 2, "min_reviews": 2, "max_reviews": 2, "utility": 10.25, "bids": 4, "bid_for": 2, "against_bid": 0}, {"paper": "5", "title": "Topic E", "track": null, "reviews": 2, "min_reviews": 2, "max_reviews": 2, "utility": 15, "bids": 5, "bid_for": 2, "against_bid": 0}, {"paper": "3", "title": "Topic C", "track": null, "reviews": 2, "min_reviews": 2, "max_reviews": 2, "utility": 16, "bids": 5, "bid_for": 2, "against_bid": 0}, {"paper": "4", "title": "Topic D", "track": null, "reviews": 2, "min_reviews": 2, "max_reviews": 2, "utility": 16, "bids": 5, "bid_for": 2, "against_bid": 0}, {"paper": "2", "title": "Topic B", "track": null, "reviews": 2, "min_reviews": 2, "max_reviews": 2, "utility": 17, "bids": 5, "bid_for": 2, "against_bid": 0}, {"paper": "1", "title": "Topic A", "track": null, "reviews": 2, "min_reviews": 2, "max_reviews": 2, "utility": 18, "bids": 4, "bid_for": 2, "against_bid": 0}], "worst_served_reviewers": [{"reviewer": "ed", "name": "Ed Vo", "role": null, "load": 1, "min_load": 0, "max_load": 3, "utility": 3.25, "bids": 5, "bid_for": 1, "against_bid": 0, "ef": 4, "ef1": 4, "nef": 4, "nef1": 4, "for_load": 0, "for_quality": 4, "worst_envy": 9, "prop1": false}, {"reviewer": "ada", "name": "Ada Zo\u00eb", "role": null, "load": 3, "min_load": 0, "max_load": 3, "utility": 24, "bids": 6, "bid_for": 3, "against_bid": 0, "ef": 0, "ef1": 0, "nef": 0, "nef1": 0, "for_load": 0, "for_quality": 0, "worst_envy": 0, "prop1": true}, {"reviewer": "bo", "name": "Bo Young", "role": null, "load": 3, "min_load": 0, "max_load": 3, "utility": 24, "bids": 6, "bid_for": 3, "against_bid": 0, "ef": 0, "ef1": 0, "nef": 0, "nef1": 0, "for_load": 0, "for_quality": 0, "worst_envy": 0, "prop1": true}, {"reviewer": "di/\u00e9", "name": "\u00c9milie West", "role": null, "load": 3, "min_load": 0, "max_load": 3, "utility": 24, "bids": 6, "bid_for": 3, "against_bid": 0, "ef": 0, "ef1": 0, "nef": 0, "nef1": 0, "for_load": 0, "for_quality": 0, "worst_envy": 0, "prop1": true}, {"reviewer": "cy", "name": "Cy Xu", "role": null, "load": 2, "min_load": 0, "max_load": 3, "utility": 17, "bids": 5, "bid_for": 2, "against_bid": 0, "ef": 0, "ef1": 0, "nef": 2, "nef1": 0, "for_load": 0, "for_quality": 0, "worst_envy": 0, "prop1": true}], "thin_bidders": {"count": 0, "first": []}, "against_bids": [], "notes": []}',NULL,NULL);
INSERT INTO "runs" VALUES(3,1,NULL,NULL,NULL,'admin','2026-12-18 22:19:04.447208','f9ac476c08639dc2a4558961b319e38bb26d777b4239d0ae5e70e8fb6d1b80bb','{"algorithm": "um-crr", "reviews": {"min": 5, "max": 5}, "load": null, "ranks": "level", "repair": true, "max_welfare_loss": 0.0, "reassign": false, "roles": [], "tracks": [], "role_loads": {}, "weights": {}, "seed": 0, "time_limit": 60.0}','1.0.0','infeasible',0.0,NULL,1,NULL,NULL,'2026-12-18 22:19:04.453488','2026-12-18 22:19:04.483330',NULL,'{"kind": "reviews", "message": "Papers 1 and 6 need 10 reviews; the 5 reviewers can give 8.", "remedies": ["Ask for 2 reviews fewer for them.", "Add reviewers who can give 2 more.", "Check whether the conflicts on them are all real."], "needed": 10, "available": 8, "papers": {"count": 2, "first": [{"paper": "1", "title": "Topic A"}, {"paper": "6", "title": "Topic F"}]}, "reviewers": {"count": 5, "first": [{"reviewer": "ada", "name": "Ada Zo\u00eb"}, {"reviewer": "bo", "name": "Bo Young"}, {"reviewer": "cy", "name": "Cy Xu"}, {"reviewer": "di/\u00e9", "name": "\u00c9milie West"}, {"reviewer": "ed", "name": "Ed Vo"}]}}',NULL);
INSERT INTO "runs" VALUES(4,1,NULL,NULL,NULL,'admin','2026-12-18 22:19:04.505396','f9ac476c08639dc2a4558961b319e38bb26d777b4239d0ae5e70e8fb6d1b80bb','{"algorithm": "um-crr", "reviews": null, "load": null, "ranks": "level", "repair": true, "max_welfare_loss": 0.0, "reassign": false, "roles": [], "tracks": [], "role_loads": {}, "weights": {}, "seed": 0, "time_limit": 60.0}','1.0.0','cancelled',0.0,NULL,0,NULL,NULL,NULL,'2026-12-18 22:19:04.518282',NULL,NULL,NULL);
INSERT INTO "runs" VALUES(5,1,1,NULL,NULL,'admin','2026-12-18 22:19:04.554354','f9ac476c08639dc2a4558961b319e38bb26d777b4239d0ae5e70e8fb6d1b80bb','{"algorithm": "um-crr", "reviews": {"min": 2, "max": 2}, "load": {"min": 0, "max": 3}, "ranks": "level", "repair": true, "max_welfare_loss": 0.0, "reassign": false, "roles": [], "tracks": [], "role_loads": {}, "weights": {}, "seed": 0, "time_limit": 60.0}','1.0.0','queued',0.0,NULL,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "runs" VALUES(6,1,1,NULL,NULL,'admin','2026-12-18 22:19:04.554363','f9ac476c08639dc2a4558961b319e38bb26d777b4239d0ae5e70e8fb6d1b80bb','{"algorithm": "um-crr", "reviews": {"min": 2, "max": 2}, "load": {"min": 0, "max": 3}, "ranks": "level", "repair": true, "max_welfare_loss": 0.01, "reassign": false, "roles": [], "tracks": [], "role_loads": {}, "weights": {}, "seed": 0, "time_limit": 60.0}','1.0.0','queued',0.0,NULL,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE schedules (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	conference_id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	cron TEXT NOT NULL, 
	time_zone TEXT NOT NULL, 
	options JSON NOT NULL, 
	publish BOOLEAN NOT NULL, 
	max_changes INTEGER, 
	enabled BOOLEAN NOT NULL, 
	created_at DATETIME NOT NULL, 
	next_due_at DATETIME, 
	last_fired_at DATETIME, 
	skipped BOOLEAN NOT NULL, 
	run_id INTEGER, 
	outcome TEXT, 
	detail TEXT, 
	seen_revision INTEGER, 
	seen_version INTEGER, 
	CONSTRAINT fk_schedules_conference_id FOREIGN KEY(conference_id) REFERENCES conferences (id) ON DELETE CASCADE, 
	CONSTRAINT fk_schedules_run_id FOREIGN KEY(run_id) REFERENCES runs (id) ON DELETE SET NULL
);
INSERT INTO "schedules" VALUES(1,1,'','0 6 1 1 *','UTC','{"reassign": true}',1,NULL,1,'2026-12-18 22:19:04.277823','2027-01-01 06:00:00.000000','2026-12-18 22:19:04.295608',0,2,'published','Run 2 made 2 changes, published as version 3.',8,2);
CREATE TABLE webhook_attempts (
	id INTEGER NOT NULL, 
	delivery_id INTEGER NOT NULL, 
	sent_at DATETIME NOT NULL, 
	status_code INTEGER, 
	error TEXT, 
	CONSTRAINT pk_webhook_attempts PRIMARY KEY (id), 
	CONSTRAINT fk_webhook_attempts_delivery_id FOREIGN KEY(delivery_id) REFERENCES webhook_deliveries (id) ON DELETE CASCADE
);
CREATE TABLE webhook_deliveries (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	webhook_id INTEGER NOT NULL, 
	message_id TEXT NOT NULL, 
	event TEXT NOT NULL, 
	body TEXT NOT NULL, 
	status TEXT NOT NULL, 
	next_attempt_at DATETIME, 
	created_at DATETIME NOT NULL, 
	CONSTRAINT fk_webhook_deliveries_webhook_id FOREIGN KEY(webhook_id) REFERENCES webhooks (id) ON DELETE CASCADE
);
INSERT INTO "webhook_deliveries" VALUES(1,1,'msg_0f9d1509759fa926756448b08850abd3','run.finished','{"type":"run.finished","timestamp":"2026-12-18T22:19:04.143207Z","data":{"conference":"conf","run_id":1,"status":"succeeded"}}','pending','2026-12-18 22:19:04.144935','2026-12-18 22:19:04.144939');
INSERT INTO "webhook_deliveries" VALUES(2,1,'msg_bf474e306952f0cf529a84dbad46d36a','assignment.published','{"type":"assignment.published","timestamp":"2026-12-18T22:19:04.188833Z","data":{"conference":"conf","version":1,"source":"run","run_id":1,"restored_version":null,"forced":false,"created_by":"admin","created_at":"2026-12-18T22:19:04.183776Z","pairs":12,"locked":0,"added":12,"removed":0}}','pending','2026-12-18 22:19:04.190224','2026-12-18 22:19:04.190228');
INSERT INTO "webhook_deliveries" VALUES(3,1,'msg_c7ece11d00afe2f4dcfa0ea0e260bbda','run.finished','{"type":"run.finished","timestamp":"2026-12-18T22:19:04.353256Z","data":{"conference":"conf","run_id":2,"status":"succeeded"}}','pending','2026-12-18 22:19:04.354003','2026-12-18 22:19:04.354007');
INSERT INTO "webhook_deliveries" VALUES(4,1,'msg_08665604053846326d5cd68c72acc49e','assignment.published','{"type":"assignment.published","timestamp":"2026-12-18T22:19:04.381678Z","data":{"conference":"conf","version":3,"source":"run","run_id":2,"restored_version":null,"forced":false,"created_by":"schedule 1","created_at":"2026-12-18T22:19:04.379918Z","pairs":12,"locked":1,"added":1,"removed":1}}','pending','2026-12-18 22:19:04.382999','2026-12-18 22:19:04.383004');
INSERT INTO "webhook_deliveries" VALUES(5,1,'msg_fa9451b4039fdda63f1de8bba3ab79a1','run.finished','{"type":"run.finished","timestamp":"2026-12-18T22:19:04.487911Z","data":{"conference":"conf","run_id":3,"status":"infeasible"}}','pending','2026-12-18 22:19:04.488491','2026-12-18 22:19:04.488494');
INSERT INTO "webhook_deliveries" VALUES(6,1,'msg_d353f89b73f20ae2fa2201c86ca6b099','run.finished','{"type":"run.finished","timestamp":"2026-12-18T22:19:04.523314Z","data":{"conference":"conf","run_id":4,"status":"cancelled"}}','pending','2026-12-18 22:19:04.525065','2026-12-18 22:19:04.525071');
CREATE TABLE webhooks (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	conference_id INTEGER NOT NULL, 
	url TEXT NOT NULL, 
	secret TEXT NOT NULL, 
	events JSON NOT NULL, 
	enabled BOOLEAN NOT NULL, 
	created_at DATETIME NOT NULL, 
	CONSTRAINT fk_webhooks_conference_id FOREIGN KEY(conference_id) REFERENCES conferences (id) ON DELETE CASCADE
);
INSERT INTO "webhooks" VALUES(1,1,'https://receiver.invalid/hook','whsec_c2FtcGxl','["run.finished", "assignment.published"]',1,'2026-12-18 22:18:54.853156');
CREATE INDEX ix_pairs_set_id_paper_reviewer ON pairs (set_id, paper, reviewer);
CREATE INDEX ix_api_keys_conference_id ON api_keys (conference_id);
CREATE INDEX ix_curves_conference_id ON curves (conference_id);
CREATE INDEX ix_runs_curve_id ON runs (curve_id);
CREATE INDEX ix_runs_status ON runs (status);
CREATE INDEX ix_run_assignments_run_id_number_by_reviewer ON run_assignments (run_id, number_by_reviewer);
CREATE INDEX ix_run_assignments_run_id_reviewer_number ON run_assignments (run_id, reviewer, number);
CREATE INDEX ix_run_assignments_run_id_paper_number ON run_assignments (run_id, paper, number);
CREATE INDEX ix_run_reviewers_run_id_number_by_envy ON run_reviewers (run_id, number_by_envy);
CREATE INDEX ix_published_pairs_conference_id_paper ON published_pairs (conference_id, paper);
CREATE INDEX ix_schedules_conference_id ON schedules (conference_id);
CREATE INDEX ix_webhooks_conference_id ON webhooks (conference_id);
CREATE INDEX ix_webhook_deliveries_webhook_id ON webhook_deliveries (webhook_id);
CREATE INDEX ix_webhook_deliveries_next_attempt_at ON webhook_deliveries (next_attempt_at);
CREATE INDEX ix_webhook_attempts_delivery_id ON webhook_attempts (delivery_id);
CREATE INDEX ix_browser_sessions_expires_at ON browser_sessions (expires_at);
CREATE INDEX ix_browser_sessions_conference_id ON browser_sessions (conference_id);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('conferences',1);
INSERT INTO "sqlite_sequence" VALUES('webhooks',1);
INSERT INTO "sqlite_sequence" VALUES('runs',6);
INSERT INTO "sqlite_sequence" VALUES('webhook_deliveries',6);
INSERT INTO "sqlite_sequence" VALUES('schedules',1);
INSERT INTO "sqlite_sequence" VALUES('curves',1);
COMMIT;
