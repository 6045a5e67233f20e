<?php
// The demo federation. Every organisation is invented, and the texts are model-translated.
// While the demo is served, https://demo.invalid stands for the server's own address.

$metadata['https://idp.aldermoor.example/idp'] = [
    'name' => ['en' => 'University of Aldermoor'],
    'description' => ['en' => 'For students and staff of all four colleges'],
    'icon' => 'aldermoor.svg',
    'UIInfo' => ['Keywords' => ['en' => ['UoA', 'Aldermoor Business School']]],
    'scope' => ['aldermoor.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.uk'],
    'DiscoHints' => ['IPHint' => ['127.0.0.0/8', '::1/128']],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/aldermoor',
];

$metadata['https://idp.aldermoor-hospital.example/idp'] = [
    'name' => ['en' => 'Aldermoor University Hospital'],
    'description' => ['en' => 'For clinical and research staff'],
    'icon' => 'aldermoor-hospital.svg',
    'scope' => ['aldermoor-hospital.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.uk'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/aldermoor-hospital',
];

$metadata['https://idp.brightwater.example/idp'] = [
    'name' => ['en' => 'Brightwater Institute of Technology'],
    'description' => ['en' => 'Log in with your BIT NetID'],
    'icon' => 'brightwater.svg',
    'scope' => ['brightwater.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.us'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/brightwater',
];

$metadata['https://idp.cedar-hollow.example/idp'] = [
    'name' => ['en' => 'Cedar Hollow Community College'],
    'scope' => ['cedar-hollow.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.us'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/cedar-hollow',
];

$metadata['https://idp.falkenbrueck.example/idp'] = [
    'name' => ['de' => 'Universität Falkenbrück', 'en' => 'University of Falkenbrück'],
    'description' => ['de' => 'Anmeldung mit der Uni-Kennung', 'en' => 'Log in with your university account'],
    'icon' => 'falkenbrueck.svg',
    'scope' => ['falkenbrueck.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.de'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/falkenbrueck',
];

$metadata['https://idp.th-weissental.example/idp'] = [
    'name' => ['de' => 'Technische Hochschule Weißental', 'en' => 'Weissental University of Applied Sciences'],
    'description' => ['de' => 'Für Studierende und Beschäftigte', 'en' => 'For students and employees'],
    'icon' => 'th-weissental.svg',
    'scope' => ['th-weissental.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.de'],
    'SingleSignOnService' => [[
        'Binding' => 'urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST',
        'Location' => 'https://demo.invalid/demo/idp/th-weissental',
    ]],
];

$metadata['https://idp.valclaire.example/idp'] = [
    'name' => ['fr' => 'Université de Valclaire', 'en' => 'University of Valclaire'],
    'description' => ['fr' => 'Étudiants, enseignants et personnels', 'en' => 'Students, teachers and staff'],
    'icon' => 'valclaire.svg',
    'scope' => ['valclaire.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.fr'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/valclaire',
];

$metadata['https://idp.montbrume.example/idp'] = [
    'name' => ['fr' => 'École des ponts de Montbrume'],
    'description' => ['fr' => 'Compte numérique de l’école'],
    'icon' => 'montbrume.svg',
    'scope' => ['montbrume.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.fr'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/montbrume',
];

$metadata['https://idp.penaclara.example/idp'] = [
    'name' => ['es' => 'Universidad de Peñaclara', 'en' => 'University of Peñaclara'],
    'description' => ['es' => 'Acceso para la comunidad universitaria', 'en' => 'For members of the university'],
    'icon' => 'penaclara.svg',
    'scope' => ['penaclara.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.es'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/penaclara',
];

$metadata['https://idp.riosereno.example/idp'] = [
    'name' => ['es' => 'Instituto Politécnico de Río Sereno'],
    'icon' => 'riosereno.svg',
    'scope' => ['riosereno.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.mx'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/riosereno',
];

$metadata['https://idp.fjellvik.example/idp'] = [
    'name' => ['nb' => 'Universitetet i Fjellvik', 'nn' => 'Universitetet i Fjellvik', 'en' => 'University of Fjellvik'],
    'description' => ['nb' => 'For studenter og ansatte', 'en' => 'For students and staff'],
    'icon' => 'fjellvik.svg',
    'UIInfo' => ['Keywords' => ['en' => ['UiF']]],
    'scope' => ['fjellvik.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.no'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/fjellvik',
];

$metadata['https://idp.sorhavn.example/idp'] = [
    'name' => ['no' => 'Høgskolen i Sørhavn', 'en' => 'Sørhavn University College'],
    'icon' => 'sorhavn.svg',
    'scope' => ['sorhavn.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.no'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/sorhavn',
];

$metadata['https://idp.angsjo.example/idp'] = [
    'name' => ['sv' => 'Ängsjö universitet', 'en' => 'Ängsjö University'],
    'description' => ['sv' => 'Logga in med ditt studentkonto', 'en' => 'Log in with your student account'],
    'icon' => 'angsjo.svg',
    'scope' => ['angsjo.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.se'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/angsjo',
];

$metadata['https://idp.ostervik.example/idp'] = [
    'name' => ['sv' => 'Östervik tekniska högskola', 'en' => 'Östervik Institute of Technology'],
    'icon' => 'ostervik.svg',
    'scope' => ['ostervik.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.se'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/ostervik',
];

$metadata['https://idp.lumijarvi.example/idp'] = [
    'name' => ['fi' => 'Lumijärven yliopisto', 'sv' => 'Lumijärvi universitet', 'en' => 'University of Lumijärvi'],
    'description' => ['fi' => 'Opiskelijoille ja henkilökunnalle', 'en' => 'For students and staff'],
    'icon' => 'lumijarvi.svg',
    'scope' => ['lumijarvi.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.fi'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/lumijarvi',
];

$metadata['https://idp.egelund.example/idp'] = [
    'name' => ['da' => 'Egelund Universitetsbibliotek', 'en' => 'Egelund University Library'],
    'description' => ['da' => 'For registrerede lånere', 'en' => 'For registered readers'],
    'icon' => 'egelund.svg',
    'scope' => ['egelund.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.dk'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/egelund',
];

$metadata['https://idp.duinhaven.example/idp'] = [
    'name' => ['nl' => 'Universiteit Duinhaven', 'en' => 'Duinhaven University'],
    'icon' => 'duinhaven.svg',
    'scope' => ['duinhaven.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.nl'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/duinhaven',
];

$metadata['https://idp.valdoria.example/idp'] = [
    'name' => ['it' => 'Università degli Studi di Valdoria Alta', 'en' => 'University of Valdoria Alta'],
    'description' => ['it' => 'Credenziali di ateneo', 'en' => 'University credentials'],
    'icon' => 'valdoria.svg',
    'scope' => ['valdoria.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.it'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/valdoria',
];

$metadata['https://idp.saobrandao.example/idp'] = [
    'name' => ['pt-BR' => 'Universidade Federal de São Brandão', 'en' => 'Federal University of São Brandão'],
    'description' => ['pt-BR' => 'Acesso com a conta institucional', 'en' => 'Log in with your institutional account'],
    'icon' => 'saobrandao.svg',
    'scope' => ['saobrandao.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.br'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/saobrandao',
];

$metadata['https://idp.bialolesie.example/idp'] = [
    'name' => ['pl' => 'Politechnika Białoleska', 'en' => 'Białolesie University of Technology'],
    'icon' => 'bialolesie.svg',
    'scope' => ['bialolesie.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.pl'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/bialolesie',
];

$metadata['https://idp.ricny-hradec.example/idp'] = [
    'name' => ['cs' => 'Univerzita v Říčném Hradci', 'en' => 'University of Říčný Hradec'],
    'scope' => ['ricny-hradec.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.cz'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/ricny-hradec',
];

$metadata['https://idp.isikdere.example/idp'] = [
    'name' => ['tr' => 'Işıkdere Üniversitesi', 'en' => 'Işıkdere University'],
    'description' => ['tr' => 'Öğrenciler ve personel için', 'en' => 'For students and staff'],
    'icon' => 'isikdere.svg',
    'scope' => ['isikdere.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.tr'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/isikdere',
];

$metadata['https://idp.kyanopolis.example/idp'] = [
    'name' => ['el' => 'Πανεπιστήμιο Κυανόπολης', 'en' => 'University of Kyanopolis'],
    'description' => ['el' => 'Για φοιτητές και προσωπικό', 'en' => 'For students and staff'],
    'icon' => 'kyanopolis.svg',
    'scope' => ['kyanopolis.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.gr'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/kyanopolis',
];

$metadata['https://idp.yasnodol.example/idp'] = [
    'name' => ['uk' => 'Яснодольський національний університет', 'en' => 'Yasnodol National University'],
    'icon' => 'yasnodol.svg',
    'scope' => ['yasnodol.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.ua'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/yasnodol',
];

$metadata['https://idp.zlatogor.example/idp'] = [
    'name' => ['bg' => 'Технически университет Златогор'],
    'scope' => ['zlatogor.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.bg'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/zlatogor',
];

$metadata['https://idp.wadi-alnoor.example/idp'] = [
    'name' => ['ar' => 'جامعة وادي النور', 'en' => 'Wadi Al-Noor University'],
    'description' => ['ar' => 'للطلاب وأعضاء هيئة التدريس', 'en' => 'For students and faculty'],
    'icon' => 'wadi-alnoor.svg',
    'scope' => ['wadi-alnoor.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.jo'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/wadi-alnoor',
];

$metadata['https://idp.almarjan.example/idp'] = [
    'name' => ['ar' => 'معهد المرجان لعلوم البحار', 'en' => 'Al-Marjan Institute of Marine Science'],
    'icon' => 'almarjan.svg',
    'scope' => ['almarjan.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.om'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/almarjan',
];

$metadata['https://idp.haalonim.example/idp'] = [
    'name' => ['he' => 'מכללת גבעת האלונים', 'en' => 'Givat HaAlonim College'],
    'icon' => 'haalonim.svg',
    'scope' => ['haalonim.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.il'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/haalonim',
];

$metadata['https://idp.sepidkuh.example/idp'] = [
    'name' => ['fa' => 'دانشگاه سپیدکوه', 'en' => 'Sepidkuh University'],
    'icon' => 'sepidkuh.svg',
    'scope' => ['sepidkuh.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.ir'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/sepidkuh',
];

$metadata['https://idp.neelsarovar.example/idp'] = [
    'name' => ['hi' => 'नीलसरोवर प्रौद्योगिकी संस्थान', 'en' => 'Neelsarovar Institute of Technology'],
    'icon' => 'neelsarovar.svg',
    'scope' => ['neelsarovar.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.in'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/neelsarovar',
];

$metadata['https://idp.aozora.example/idp'] = [
    'name' => ['ja' => '青空ヶ丘大学', 'en' => 'Aozoragaoka University'],
    'description' => ['ja' => '学生・教職員向けの統合認証', 'en' => 'Single sign-on for students and staff'],
    'icon' => 'aozora.svg',
    'scope' => ['aozora.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.jp'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/aozora',
];

$metadata['https://idp.hoshimi.example/idp'] = [
    'name' => ['ja' => '国立星見天文研究所', 'en' => 'Hoshimi National Observatory'],
    'description' => ['ja' => '研究者用アカウント', 'en' => 'Accounts for researchers'],
    'icon' => 'hoshimi.svg',
    'scope' => ['hoshimi.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.jp'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/hoshimi',
];

$metadata['https://idp.yunqihu.example/idp'] = [
    'name' => ['zh-CN' => '云栖湖理工大学', 'en' => 'Yunqihu University of Technology'],
    'description' => ['zh-CN' => '统一身份认证', 'en' => 'Unified identity service'],
    'icon' => 'yunqihu.svg',
    'scope' => ['yunqihu.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.cn'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/yunqihu',
];

$metadata['https://idp.bilan.example/idp'] = [
    'name' => ['zh-TW' => '國立碧嵐大學', 'en' => 'National Bilan University'],
    'icon' => 'bilan.svg',
    'scope' => ['bilan.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.tw'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/bilan',
];

$metadata['https://idp.saebyeokbyeol.example/idp'] = [
    'name' => ['ko' => '새벽별대학교', 'en' => 'Saebyeokbyeol University'],
    'description' => ['ko' => '학생 및 교직원 통합 로그인', 'en' => 'For students and staff'],
    'icon' => 'saebyeokbyeol.svg',
    'scope' => ['saebyeokbyeol.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.kr'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/saebyeokbyeol',
];

$metadata['https://idp.rimthara.example/idp'] = [
    'name' => ['th' => 'มหาวิทยาลัยริมธารา', 'en' => 'Rimthara University'],
    'icon' => 'rimthara.svg',
    'scope' => ['rimthara.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.th'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/rimthara',
];

$metadata['https://idp.song-xanh.example/idp'] = [
    'name' => ['vi' => 'Đại học Sông Xanh', 'en' => 'Song Xanh University'],
    'scope' => ['song-xanh.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.vn'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/song-xanh',
];

$metadata['https://idp.wattle-bay.example/idp'] = [
    'name' => ['en' => 'Wattle Bay University'],
    'description' => ['en' => 'Use your student or staff number'],
    'icon' => 'wattle-bay.svg',
    'scope' => ['wattle-bay.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.au'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/wattle-bay',
];

$metadata['https://idp.karoo-ridge.example/idp'] = [
    'name' => ['en' => 'Karoo Ridge University', 'af' => 'Universiteit van Karoorant'],
    'icon' => 'karoo-ridge.svg',
    'scope' => ['karoo-ridge.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.za'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/karoo-ridge',
];

$metadata['https://idp.guests.example/idp'] = [
    'name' => ['en' => 'Guest Accounts', 'de' => 'Gastkonten', 'fr' => 'Comptes invités', 'ja' => 'ゲストアカウント', 'ar' => 'حسابات الضيوف'],
    'description' => ['en' => 'For anyone whose organisation is not listed'],
    'icon' => 'guests.svg',
    'scope' => ['guests.example'],
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/guests',
];

$metadata['https://idp.aldermoor-test.example/idp'] = [
    'name' => ['en' => 'University of Aldermoor (test system)'],
    'scope' => ['aldermoor-test.example'],
    'RegistrationInfo' => ['authority' => 'urn:example:federation.uk'],
    'hide.from.discovery' => true,
    'SingleSignOnService' => 'https://demo.invalid/demo/idp/aldermoor-test',
];
