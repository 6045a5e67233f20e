// Words that mean the same in different languages, so that a name is found in any of them.
//
// Each line is one meaning, with the English word first. A line that begins with two spaces
// continues the one above. Forms are folded: lower case, without accents or other marks.
// A trailing * makes a stem, which matches any ending; an exact form or a longer stem wins.
// Chinese, Japanese and Korean forms are two characters. A form stands on one line only.

/** Kinds of organisation. */
export const KINDS = `
university universit* universid* univerz* uniwersyt* univerc* univ uni unibertsitate* egyetem*
  tudomanyegyetem* yliopisto* ulikool* haskoli* sveucilist* prifysgol ollscoil университет*
  універс* универзитет* πανεπιστημ* جامعه الجامعه دانشگاه 大学 大學 대학
college colleges colegio* colegiu* collegi* kolleg kolej* koledz* kolegij* kolledz* coleg colaiste
  колледж* коледж* колеж* κολλεγ* كليه الكليه 学院 學院
school schools schule schulen ecole ecoles escuela* escola* scuola scuole skola skolan skole
  skolen skoly szkola szkoly koulu kool iskola scoala okul okulu sekolah mokykla ysgol школа школы
  школи училище σχολη σχολειο مدرسه 学校 學校 학교
institute institut* instytut* istitut* inst instituut* intezet* enstitu* институт* інститут*
  ινστιτουτ* معهد المعهد 究所 구소
academy academi* akadem* accademi* akatemia* acad академ* ακαδημ* اكاديميه
polytechnic polytech* politecn* politechn* politehn* politekn* polytekn* muegyetem* политехн*
  політехн* πολυτεχν*
centre center centres centers centro centros centrum centrul centar centras centrs zentrum zentren
  senter sentrum keskus kozpont* merkez merkezi pusat центр центра център центар κεντρο مركز
  المركز 中心 센터
library libraries bibliot* kirjasto* raamatukogu* knihovn* kniznic* knjiznic* konyvtar* kutuphane*
  perpustakaan llyfrgell leabharlann библиот* бібліот* βιβλιοθηκ* مكتبه 图书 圖書 図書 도서
hospital hospitals hospitalier* hospitalar* hopital hopitaux ospedal* krankenhaus* klinikum
  spital* ziekenhuis* sjukhus* sykehus* sygehus* sairaala* haigla slimnica ligonine szpital*
  nemocnic* bolnic* korhaz* hastane* больниц* болниц* лікарн* νοσοκομει* مستشفي 医院 醫院 病院
  병원
museum museums museo museu musee musees museen museet musei muzeum* muzej* muzeu* muziej* muuseum*
  muzesi музеи музея μουσει* متحف 博物 박물
foundation fondation* fundacio* fundacao fondazion* stiftung* stichting* stiftelse* fundacj*
  fundati* saatio* nadace alapitvany* vakfi vakif yayasan фонд фондация ιδρυμα موسسه 基金 財団
  재단
faculty facult* faculd* facolta fakult* wydzial* tiedekunta факульт* факулт* 学部 學部 학부
laboratory laborator* laboratoir* lab labs лаборатор* εργαστηρι* مختبر 实验 實驗 実験 실험
council conseil consejo conselho consiglio consell consiliu* raad radet rada neuvosto tanacs совет
  съвет рада συμβουλι* مجلس
observatory observator* observatoir* osservatori* obserwator* sternwarte обсерватор* αστεροσκοπ*
conservatory conservator* conservatoir* konservat* konzervat* konserwator* консерватор* ωδειο
campus kampus campuses кампус 校区 校區
hochschule hochschul* fachhochschul* hogeschool hogescholen hogskol* hoegskol* hogskul* hojskol*
  hoyskol* professionshojskol* ammattikorkeakoulu* korkeakoulu* yrkeshogskol* foiskola* korgkool*
  augstskol* veleucilist* yuksekokul*
`

/** What else the names of universities, libraries and institutes commonly say. */
export const SUBJECTS = `
technology technolog* technic* techniq* technis* technik* techniczn* tech tecnolog* tecnic*
  teknolog* teknoloji* teknik* teknis* teknill* tehnolog* tehnoloog* tehnic* tehnis* tehnik*
  muszaki технолог* технич* техніч* τεχνολογ* τεχνικ* تكنولوجيا للتكنولوجيا التقنيه 技术 技術 科技
  理工 工科 기술 공과
science sciences scientif* ciencia* cienci* cientific* scienz* wissenschaft* wetenschap*
  vetenskap* videnskab* vitenskap* tiede tieteiden teadus* zinatn* mokslo mokslu nauk nauki
  naukow* vied znanost* tudomany tudomanyos stiint* bilim bilimleri sains ilmu наук науки научн*
  науков* επιστημ* علوم العلوم للعلوم 科学 科學 과학
applied angewandt* applique* aplicad* applicata applicate aplicat* toegepast* tillampad* anvendt*
  stosowan* aplikovan* primijenjen* alkalmazott uygulamali terapan taikom* прикладн* приложн*
  εφαρμοσμεν* التطبيقيه 应用 應用 応用 응용
medicine medical* medicin* medica medicas medico medicos medizin* medisin* medycz* medycyn*
  medecin* meditsiin* geneeskund* laaketie* lekarsk* orvos* kedokteran perubatan медиц* медич*
  ιατρικ* الطب الطبيه 医学 醫學 医科 醫科 의과 의학
health gesundheit* sante salud saude salut sanita sanitari* gezondheid* halsa sundhed* helse
  terveys* terveyden tervis* veselib* sveikat* zdrow* zdravot* zdravstv* egeszseg* sanatat* saglik
  kesehatan kesihatan здоров* здравоохран* υγεια* الصحه 卫生 衛生 健康 保健 보건
art arts arte artes artistic* kunst kunste kuenste kunsten kunsti konst taide maksla* dailes
  sztuk* umeni umelec* umjetn* umetn* muveszet* sanat sanatlar seni искусств* мистецтв* изкуств*
  τεχνων الفنون 艺术 藝術 芸術 美术 美術 예술 미술
music musica* musik* musiq* muziek* musiik* muusika* muzik* muzic* muzyc* muzyk* hudebn* glazb*
  glasb* zenemuveszet* музык* музик* музич* μουσικ* 音乐 音樂 音楽 음악
economics econom* ekonom* okonom* oekonom* wirtschaft* talous* majandus* gazdasag* kozgazdasag*
  iktisat* эконом* економ* иконом* οικονομ* الاقتصاد 经济 經濟 経済 财经 財經 경제
business negocio* negocis affaires empresa* bedrijf* biznes* bisnis verslo uzleti poslovn* isletme
  бизнес* бізнес* الاعمال
commerce commercial* comerci* commercio handel handels handlow* obchodn* kereskedelm* ticaret
  trade торгов* коммерч* 商业 商業 商科 工商 贸易 貿易
management gestion gestao gestione gestio zarzadz* manazment* menadzment* vadyb* johtamis*
  yonetim* manajemen pengurusan управлен* управлін* менеджмент* 管理 经营 経営 경영
administration administra* amministra* verwaltung* forvaltning* bestuur* администр* адміністр*
  διοικησ* 行政 행정
agriculture agricult* agricol* agrar* agronom* agraire landwirtschaft* landbouw* lantbruk*
  landbrug* landbruk* maatalous* lauksaimniec* rolnic* zemedel* polnohospodar* poljoprivred*
  kmetij* ziraat tarim pertanian аграр* сельскохоз* земедел* γεωπον* الزراعه 农业 農業 农林 農林
  농업
education educa* edukac* pedagog* padagog* paedagog* normal normale bildung* erziehung* onderwijs*
  utbildning* uddannelse* utdanning* koulutus* haridus* izglitib* svietim* vzdelav* obrazov*
  izobrazev* oktatas* egitim* pendidikan enseignement ensenanza ensino istruzione teacher teachers
  педагог* образован* освіт* εκπαιδευ* παιδαγωγ* التربيه التعليم 师范 師範 教育 교육 사범
engineering engineer* ingenier* ingenieur* ingegner* engenh* enginyer* ingenjor* ingenior*
  inzynier* inzenyr* inzenjer* inzinier* inginer* mernok* muhendis* kejuruteraan инженер* інженер*
  الهندسه 工程 工学 工學 공학
physics physic physical physik* physiq* fisica fisicas fisico fysik* fysica fysiik* fuusika*
  fizik* fizic* fizyk* fyzik* natuurkund* физик* физич* фізик* фізич* φυσικη* 物理 물리
chemistry chemie chemical chemisch* chemii chemick* chemicz* chimie chimic* chimiq* quimic* kemi
  kemia* kemisk* kjemi keemia* kimij* kemij* kimya kimia химии химия химич* химико* хіміч* хіміі
  χημει* 化学 化學 化工 화학
biology biolog* bioloog* biyoloji* биолог* біолог* βιολογ* 生物 생물
mathematics mathemati* matemat* matemaat* wiskund* математ* μαθηματ* 数学 數學 수학
law laws recht rechts* droit derecho direito diritto dret giurisprud* juridi* jurist* prawa prawo
  pravn* oikeus* hukuk hukum drept юридич* права право νομικ* 政法 法律 法学 法學 法科 법학
research forschung* recherche* investigac* investigaz* ricerca ricerche recerca pesquisa*
  onderzoek* forskning* tutkimus* petniec* tyrimu badan badawcz* vyzkum* vyskum* istraziv*
  raziskov* kutato* kutatas* cercet* arastirma* penelitian penyelidikan riset исследоват*
  исследован* дослід* изследв* ερευν* البحوث للبحوث 研究 연구
national nationa* nacional* nazional* nasjonal* nasional narodow* narodn* nemzeti orszagos
  kansallis* rahvus* ulusal milli kebangsaan национал* націонал* εθνικ* الوطنيه الوطني 国立 國立
  国家 國家 국립
state staatlich* staats etat estado estadual* estatal* statale statal statens statlig* stat
  valtion riiklik* valsts valstyb* panstwow* statni statna drzavn* allami devlet negeri
  государствен* державн* държавн* κρατικ* 州立 주립
federal federa* bundes* eidgenoss* eidgenoess* федерал* 联邦 聯邦 連邦
royal royale royaux real reial reale koniglich* koeniglich* koninklijk* kunglig* kungl kongelig*
  krolewsk* kralovsk* kiralyi diraja королев* 皇家 王立 왕립
catholic catholi* catolic* cattolic* katholi* katolic* katolik* katolsk* католи* 天主
pontifical pontifici* pontifica* papstlich* papiesk*
christian christlich* christelijk* chretien* cristiana kristen chrzescijan* христиан* християн*
  基督 기독
protestant protestant* evangeli* ewangeli* евангел*
islamic islam islami islamica islamique ислам* الاسلاميه
theology theolog* teolog* богослов* теолог* θεολογ* 神学 神學 신학
free frei freie freien libre libera libero livre lliure vrije vrij wolny свободн* вільнии
open offene ouvert* abiert* abert* obert* apert* oppna avoin otwart* otevren* acik terbuka открыт*
  відкрит* ανοικτ* المفتوحه 开放 開放
distance distancia distanza fernuni* fernstud* afstand дистанц* 远程 放送 방송
higher superior* superieur* superiore* hohere hoehere hoger hogre wyzsz* vysok* vyssi visok* visja
  yuksek tinggi высшая высшее высшего высшии вища вищии висше ανωτατ* العالي العليا 高等 고등
municipal municip* city stadt stadtisch* staedtisch* ville ciudad cidade citta ciutat stad stads
  kaupungin miejsk* mestsk* gradsk* varosi городск* міськ* 市立 城市 시립
regional region* regiona* krajsk* wojewodz* област* регион* регіон* περιφερ* 地域 区域
provincial provinc* provinz* prefectur* 省立 県立 府立 도립
public publica* publico* publiq* publiek* publiczn* pubblic* offentlich* oeffentlich* offentlig*
  openba* verejn* javni javna публичн* 公立 公共 공립
private privat* privad* prive privee prywatn* soukrom* sukrom* ozel swasta частн* приватн* 私立
  사립
international internation* internacion* internazion* internasjon* internasion* kansainval*
  rahvusvahel* starptaut* tarptaut* miedzynarod* mezinarod* medzinarod* medunarod* mednarod*
  nemzetkozi uluslararasi antarabangsa международ* міжнарод* διεθν* الدوليه 国际 國際 国際 국제
autonomous autonom* автоном* 自治
north northern nord norte noord norra nordre pohjois* polnocn* severn* sjever* eszak* kuzey utara
  северн* північн* βορει* شمال 北方 北部
south southern sud sued sur sul zuid syd sodra etela poludniow* jizni juzni juzna guney selatan
  южныи южного південн* νοτιο* جنوب 南方 南部
east eastern ost est este leste oost ostra oriental* oriente wschodni* vychod* istocn* kelet
  keleti dogu timur восточн* східн* ανατολικ* شرق 东方 東方 東部
west western ouest oeste ovest vest vastra occident* lansi zachodni* zapad* nyugat* bati barat
  западн* західн* δυτικ* غرب 西部
northeast northeastern nordost nordeste noreste 东北 東北
northwest northwestern nordwest* noroeste 西北
southeast southeastern sudost sudeste sureste 东南 東南
southwest southwestern sudwest* sudoeste suroeste 西南
central centrale centrala centraal centraln* zentral* sentral* keski kozponti tengah централ*
  κεντρικ* 中央 중앙
new neu neue neuen nouveau nouvelle nuevo nueva novo nova nuovo nuova nieuw nieuwe nya uusi nowy
  nowa novy yeni новыи новии нов
saint st sankt san santa santo sant sao sainte ste sint szent sv sveti sveta svaty sw swiet*
  sfant* санкт святого свети св αγιοσ αγιου
mount mt mont monte
fort ft
women womens woman frauen femmes mujer mujeres feminin* femenin* wanita женск* للبنات 女子 여자
social sociale* sociais sociaal sozial* sosial* sosiaal* socialn* spoleczn* tarsadalom* sosyal
  социал* соціал* κοινωνικ* 社会 社會 사회
humanities humanit* humanid* humanist* humaines humanas geisteswiss* гуманитар* гуманітар*
  ανθρωπιστ* 人文 인문
politics politic* politiq* politik* politis* polityc* политич* політич* πολιτικ* 政治 정치
philosophy philosoph* filosof* filozof* философ* філософ* φιλοσοφ* 哲学 哲學
history histor* histoire geschicht* storia storic* istori* tortenet* tarih истори* істори* ιστορ*
  历史 歷史 歴史
language languages sprache* langue langues lengua lenguas lingua linguas lingue linguist* idiomas
  jezyk* jazyk* bahasa языка языков лингвист* лінгвіст* 语言 語言 言語 外语 外語 언어
foreign fremd* etranger* extranjer* estrangeir* stranier* иностран* іноземн* 外国 外國 외국
culture cultur* kultur* kulttuur* kultuur* budaya культур* култур* 文化 문화
design diseno disseny gestaltung* ontwerp* muotoilu* dizajn* tasarim desain дизаин* 设计 設計
architecture architect* architek* architett* arquitec* arquitet* arkitek* arhitek* arhitect*
  epitesz* mimarlik архитект* архітект* αρχιτεκτ* 建筑 建築 건축
construction construc* costruzion* bauwesen budownict* stavebn* gradevin* строител* будівн* 建设
  建設
theatre theater teatr* teater* teatteri* divadel* szinhaz* tiyatro drama dramat* театр* θεατρ*
  戏剧 戲劇 演劇
film films cinema* cine filmow* filmov* elokuva* sinema кино кіно 电影 電影 映画 영화
dance tanz danse danza danca dans tanssi* tanca хореограф* 舞蹈
sport sports sportiv* sportow* deport* desport* esport* idrott* idrett* idraet* urheilu* spor
  спорт* 体育 體育 체육
media medien medios medier медиа 传媒 傳媒
communication communica* comunica* kommunik* komunik* коммуник* комунік* 通信 传播 傳播 통신
telecommunications telecom* telekom* телеком* связи 邮电 郵電 电信 電信
information informacion informacao informazion* informacij* informacyj* informacn* informasi bilgi
  информац* інформац* 信息 資訊 情報 정보
computing computer* computa* informatic* informatik* informatiq* informatyk* bilgisayar bilisim
  komputer* информатик* інформатик* πληροφορικ* 计算 計算
electrical electric* elektri* elettric* electrotec* elektrotech* elektroteh* электротех* 电力 電力
  电气 電気 전기
electronics electronic* electroniq* elektroni* elettronic* электрон* електрон* 电子 電子 전자
energy energi* energet* enerji энерг* енерг* ενεργει* 能源
nuclear nuclea* nuklear* kernforsch* jadrow* jadern* nukleer ядерн* ядрен* πυρηνικ* 原子 원자
mining mines minas miner minera bergbau* gornicz* banska rudarsk* maden горныи горного гірнич*
  минно 矿业 礦業
petroleum petrol* oil nafta нефти нефтян* нафти 石油
geology geolog* jeoloji* геолог* 地质 地質 지질
geography geograph* geograf* географ* 地理
astronomy astronom* sterrenkund* астроном* αστρονομ* 天文 천문
astrophysics astrophys* astrofis* astrofiz* astrofys* астрофиз*
space spatial* espacial* spazial* raumfahrt* ruimte* kosmicz* uzay космич* косміч* 航天 宇宙 우주
aviation aviac* aviaz* aeronaut* luftfahrt* luchtvaart* lotnicz* havacilik авиац* авіац* 航空 항공
marine maritim* marinha marittim* meeres* morsk* pomorstv* deniz denizcilik kelautan ocean морск*
  морськ* θαλασσ* 海洋 海事 해양
environment environ* umwelt* ambient* ambiental* milieu miljo* ymparisto* keskkon* srodowisk*
  kornyezet* cevre lingkungan περιβαλλ* 环境 環境 환경
ecology ecolog* ekolog* okolog* oekolog* эколог* еколог* 生态 生態
nature natur natura natural* naturel* naturkund* natuur luonnon* przyrod* prirod* termeszet*
  природ* 自然 자연
life leben lebens* vie vida 生命 생명
forestry forest forestal* forestier* florest* forst forstlich* skogs* metsa lesnick* sumarsk*
  orman леснои лесотех* лісотех* 林业 林業 森林
food aliment* lebensmittel* ernahrung* livsmedel* zywnos* potravin* gida пищев* харчов* хранител*
  食品 식품
water wasser eau agua aguas acqua vatten водного 水利
veterinary veterin* weteryn* tierarzt* tieraerzt* tiermedizin* diergeneesk* allatorvos* ветеринар*
  兽医 獸醫 獣医
pharmacy pharma* farmac* farmas* farmak* gyogyszer* eczacilik фармац* φαρμακ* 药科 藥科 薬科 药学
  薬学 医药 醫藥 약학
dental dentist* dentaire* zahnmedizin* odontolog* stomatolog* стоматолог* 歯科 齒科 牙科 口腔 치과
nursing pflege* infirmi* enfermer* enfermag* infermier* verpleeg* sygeplej* sykeplei* pielegniar*
  keperawatan 护理 護理 看護 간호
clinic clinic* cliniq* klinik klinike* klinisch* klinicz* klinick* клинич* клініч* 临床 臨床
cancer krebs* cancro kanker* oncolog* onkolog* онколог* 肿瘤 腫瘤
psychology psycholog* psicolog* psykolog* psiholog* psikolo* психолог* ψυχολογ* 心理 심리
military militar* militair* wojsk* vojensk* katonai askeri военн* віиськ* στρατιωτ* 军事 軍事 军医
defence defense defensa defesa difesa defensie forsvar* verteidigung* obrony obrany savunma
  pertahanan оборон* отбран* 国防 國防 防衛 국방
police polizei* policia* polizia politie poliisi* policj* policej* polis полиц* поліц* 警察 公安
  경찰
security sicherheit* securit* seguridad* seguranca sicurezza bezpiecz* bezpecn* guvenlik безопасн*
  безпек* 安全
transport transporte* transports transportation trasport* verkehr* doprav* prometn* ulastirma
  транспорт* 交通 교통
industry industri* prumysl* priemysel* ipari sanayi endustri* промышлен* промислов* индустри* 工业
  工業 产业 産業 산업 공업
finance financ* finanz* finans* penzugy* keuangan финанс* фінанс* 金融 财政 금융
tourism touris* turism* turiz* turyst* pariwisata туризм* 旅游 觀光 観光 관광
vocational professional* professionnel* profesional* profission* berufs* beroeps* erhvervs*
  zawodow* odborn* strukovn* meslek* vokasi профессион* професі* 职业 職業 직업
studies study studien etudes estudios estudos estudis studi studii studiow studij* tanulmany*
  σπουδων الدراسات
advanced avance* avanzad* avancad* avanzat* avancat* 先端 先进 先進
development entwicklung* developpement desarrollo desenvolv* sviluppo ontwikkeling* utveckling*
  udvikling* utvikling* rozwoj* rozvoj* razvoj* dezvolt* развит* розвит* 发展 發展 開発 개발
society gesellschaft* societe sociedad* societa societat* towarzystw* spolecnost* обществ* 协会
  協會 学会 學會
association asociac* associac* associaz* verein vereniging* forening* stowarzysz* egyesulet*
  ассоциац* асоціац*
ministry minister* ministrstv* bakanlig* kementerian министер* міністер* υπουργει* وزاره
archive archiv* archief* arquiv* arxiu arkiv* arkisto* archiw* arhiv* leveltar* архив* архів* 档案
  檔案
network netz netzwerk* reseau* rede rete xarxa netwerk* natverk* verkko siec halozat* mreza сеть
  мереж* мрежа δικτυο 网络 網路
gymnasium gymnasi* gymnazi* gimnazi* gimnazj* lycee* liceo liceu* liceum lukio lyceum гимназ*
  гімназ* лицеи ліцеи
ethnic nationalities minzu 民族
`

/** Places and nationalities whose names differ between languages or scripts. */
export const PLACES = `
europe europ* evrop* euroop* avrupa европ* європ* ευρωπ* 欧洲 歐洲 欧州
america american* amerik* ameryk* americain* америк* الامريكيه
africa african* afrik* afriq* africain* африк*
asia asian asien asie 亚洲 亞洲 亜細
mediterranean mediterran* mittelmeer* akdeniz μεσογει*
german germany germania deutsch* allemand* allemagne aleman* alemao alemanha tedesc* duits* tysk
  tyska tyske niemieck* nemeck* alman немецк* німецьк* 德国 德國
austria austrian osterreich* oesterreich* autrich* oostenrijk* rakousk*
swiss switzerland schweiz* suisse* svizzer* suiza zwitser* 瑞士
french france francais* franzos* franzoes* frankreich frances francesa francese francia 法国 法國
spanish spain espana espanol* espagn* spanien spanisch* spagn* espanh*
portuguese portugal portugu* portugais* portogh*
italian italy italia* italie* italien*
dutch netherlands nederland* niederland* neerland*
belgian belgium belgie belgien belgique belgisch* belge belges
luxembourg luxemburg* letzebuerg* lussemburgo
british britain britann* britisch* britanic*
english england englisch* anglais* angleterre ingles inglese inglaterra
wales welsh cymru
scotland scottish schottland ecosse escocia
ireland irish eireann eire irland*
iceland icelandic
danish denmark dansk* danmark* danemark*
swedish sweden svensk* sverige* schwed* suede
norwegian norway norsk* norge* noreg* norwegen norwegisch*
finnish finland suomen suomi finnland finsk*
estonian estonia eesti estland
latvian latvia latvij* lettland
lithuanian lithuania lietuv* litauen
polish poland polsk* polen polnisch* pologne polonia
czech czechia ceskeho ceskych ceska ceske cesky tschech* tcheque
slovak slovakia slovenskej slovensko slowak*
slovenian slovenia slovenij* slowen*
hungarian hungary magyar* ungar* hongrie
croatian croatia hrvatsk* kroat*
serbian serbia srbij* srpsk* србиј* српск*
romanian romania romana romane romaniei rumani* roumanie
bulgarian bulgaria bulgar* българ* болгар*
greek greece hellenic hellas griech* grece grecia ελλην* ελλαδ*
cyprus zypern chypre kibris κυπρο*
turkish turkey turkiye turk turkei turquie
russian russia russland russisch* russie росси* русск*
ukrainian ukrain* украін* украин*
belarus belarusian беларус* белорус*
moldova moldovei moldavi* молдов*
macedonia macedonian makedon* македон* μακεδον*
armenian armenia армян* армени*
kazakh kazakhstan казах* қазақ*
brazil brazilian brasil* bresil*
mexico mexican* mexiko mexique
morocco moroccan maroc marocain* المغرب
algeria algerian algerie* alger algiers الجزاير
egypt egyptian egypte مصر المصريه
lebanon lebanese liban libanais* اللبنانيه
saudi السعوديه
arab arabic arabe* العربيه
china chinese chine chinois* chinesisch* 中国 中國 中华 中華 중국
japan japanese japon* nihon nippon 日本 일본
korea korean coree corea hankuk hanguk 韩国 韓國 韓国 한국
taiwan 台湾 台灣 臺灣
vienna wien wiener vienne viena viden wenen
styria steiermark steirisch*
carinthia karnten kaernten karntner
tyrol tirol tiroler tirolo
munich munchen muenchen munchner muenchner
cologne koln koeln kolner keulen
nuremberg nurnberg nuernberg
hanover hannover
brunswick braunschweig
aachen aquisgran aken
constance konstanz
bavaria bavarian bayern bayerisch* baviere baviera
saxony sachsen sachsisch* saechsisch* saxe
thuringia thuringen thueringen thuringer
hesse hessen hessisch*
westphalia westfal* westfael* westphalian
rhine rhein rheinisch* rhin rijn
rhineland rheinland
palatinate pfalz
pomerania pomeranian pommern pomorski pomorze
saarland saarlandes sarre
danube donau dunarea dunaj
geneva geneve genf ginevra ginebra
zurich zuerich zurcher zuercher zurigo
basel bale basle basilea
bern berne berner berna
lucerne luzern luzerner lucerna
fribourg freiburg friburgo
neuchatel neuenburg
grisons graubunden graubuenden grigioni
valais wallis
ticino tessin
brussels brussel bruxelles bruselas
antwerp antwerpen anvers amberes
ghent gent gand
leuven louvain lowen lovaina
liege luik luttich
bruges brugge
flanders flemish vlaams* vlaanderen flandre*
wallonia wallon*
hague haag haagse haye gravenhage
nijmegen nimwegen
friesland fryslan frisian fryske
paris parigi parijs париж* 巴黎
lyon lyons lione
marseille marseilles marsella
strasbourg strassburg estrasburgo
brittany bretagne breizh
burgundy bourgogne
normandy normandie
corsica corse
savoy savoie
alps alpes alpen alpi alpine
london londres londra londen лондон* 伦敦 倫敦
edinburgh edimbourg edimburgo
cardiff caerdydd
swansea abertawe
dublin cliath
galway gaillimh*
rome roma rom
milan milano mailand
turin torino
naples napoli neapel napoles
florence firenze florenz florencia
venice venezia venedig venise venecia
genoa genova genua
padua padova padoue
bologna bologne bolonia
bolzano bozen
trento trent trient
sicily sicilia*
sardinia sardegna
tuscany toscana
piedmont piemont*
lombardy lombardia
apulia puglia
seville sevilla siviglia
zaragoza saragossa
catalonia catalan* catalunya cataluna catalogne
basque vasco vasca euskal euskadi
navarre navarra nafarroa*
andalusia andaluc* andaluz*
castile castilla
galicia galician galego galega gallego galiza
balearic balears baleares
canary canaria canarias
alicante alacant
girona gerona
lleida lerida
coruna corunna
castellon castello
lisbon lisboa lissabon lisbonne lisbona
porto oporto
azores acores
copenhagen kobenhavn* koebenhavn* kopenhagen copenhague kopenhamn*
aarhus arhus
aalborg alborg
zealand sjaelland*
jutland jylland*
faroe foroya* faeroe*
greenland gronland*
gothenburg goteborg* goeteborg*
scania skane
helsinki helsingin helsingfors
turku turun abo
tampere tampereen tammerfors
oulu oulun uleaborg
vaasa vaasan vasa
lapland lapin lappi lappland
karelia karjala* карел*
tromso tromsoe romsa
tallinn tallinna reval
tartu dorpat
riga rigas рига
vilnius vilniaus wilno
kaunas kauno
klaipeda klaipedos
warsaw warszaw* warschau varsovi* varsavia
krakow cracow krakau cracovi* krakowie krakowsk*
wroclaw wroclaw* breslau
gdansk gdansk* danzig
poznan poznan* posen
lodz lodzk* lodzi
szczecin szczecin* stettin
bialystok bialymstoku bialostock*
silesia silesian slask* slezsk* schlesi*
prague praha praze prahy prag praga prazsk* прага
brno brne brunn
pilsen plzen plzni
ostrava ostrav*
olomouc olomouci olmutz
liberec liberci
bohemia bohemian cechy bohmen
moravia moravian moravsk* morava
bratislava bratislav* pressburg pozsony
kosice kosiciach
budapest budapesti
pecs pecsi
ljubljana ljubljan* laibach
zagreb zagreb*
rijeka rijeci
osijek osijeku
belgrade beograd* belgrad београд*
skopje скопје shkup
tirana tirane tiranes
bucharest bucuresti* bukarest bucarest
iasi jassy
cluj kolozsvar* klausenburg
timisoara temesvar
transylvania transilvani* erdelyi
chisinau kishinev кишин*
sofia софия софииск*
plovdiv пловдив*
varna варна варненск*
athens athen athenes atenas atene athina αθηνα* αθηνων
thessaloniki salonica saloniki θεσσαλονικ*
crete kreta kriti κρητη*
patras patra πατρα πατρων
thessaly θεσσαλια*
thrace trakya θρακη*
aegean ege αιγαιο*
piraeus πειραι*
ioannina ιωαννιν*
attica αττικη*
peloponnese πελοποννησ*
ionian ιονιο*
nicosia lefkosa λευκωσια*
istanbul estambul стамбул*
anatolia anatolian anadolu
moscow moskva moskau moscou moscu москв* московск*
petersburg peterburg* petersbourg петербург*
novosibirsk новосибирск*
kazan казан*
tomsk томск*
ural urals урал уральск*
siberia siberian сибир*
kyiv kiev kiew киів киівськ* києва києві киев киевск*
lviv lvov lwow lemberg львів* львов*
kharkiv kharkov харків* харков* харьков*
odesa odessa одеса одеськ* одесск*
dnipro dnepr дніпр* днепр*
minsk минск* мінск*
yerevan erevan ереван*
tbilisi tiflis тбилис*
jerusalem jerusalen gerusalemme القدس
cairo caire kairo القاهره
alexandria alexandrie الاسكندريه
beirut beyrouth بيروت
riyadh الرياض
tunis تونس
oman عمان
qatar قطر
tehran teheran تهران
mumbai bombay
chennai madras
kolkata calcutta
bengaluru bangalore
java jawa
sumatra sumatera
penang pinang
malacca melaka
singapore singapur* singapour
havana habana
beijing peking pekin 北京
shanghai 上海
tianjin 天津
chongqing 重庆 重慶
anhui 安徽
fujian 福建
gansu 甘肃 甘肅
guangdong 广东 廣東
guangxi 广西 廣西
guizhou 贵州 貴州
hainan 海南
hebei 河北
heilongjiang 黑龙 黑龍
henan 河南
hubei 湖北
hunan 湖南
jiangsu 江苏 江蘇
jiangxi 江西
jilin 吉林
liaoning 辽宁 遼寧
mongolia mongolian 蒙古
ningxia 宁夏 寧夏
qinghai 青海
shaanxi 陕西 陝西
shandong 山东 山東
shanxi 山西
sichuan szechuan 四川
tibet xizang 西藏
xinjiang 新疆
yunnan 云南 雲南
zhejiang 浙江
hongkong 香港
macau macao 澳门 澳門
guangzhou 广州 廣州
shenzhen 深圳
nanjing nanking 南京
wuhan 武汉 武漢
chengdu 成都
xian 西安
hangzhou 杭州
suzhou soochow 苏州 蘇州
harbin 哈尔 哈爾
shenyang 沈阳 瀋陽
dalian 大连 大連
changchun 长春 長春
changsha 长沙 長沙
qingdao 青岛 青島
jinan 济南 濟南
zhengzhou 郑州 鄭州
hefei 合肥
fuzhou 福州
xiamen amoy 厦门 廈門
nanchang 南昌
kunming 昆明
lanzhou 兰州 蘭州
taiyuan 太原
shijiazhuang 石家
nanning 南宁
guilin 桂林
guiyang 贵阳
ningbo 宁波 寧波
wenzhou 温州
wuxi 无锡
xuzhou 徐州
changzhou 常州
yangzhou 扬州
nantong 南通
yantai 烟台
luoyang 洛阳
shantou 汕头
dongguan 东莞
foshan 佛山
zhuhai 珠海
xiangtan 湘潭
taipei 台北 臺北
taichung 台中 臺中
tainan 台南 臺南
taitung 台東 臺東
kaohsiung 高雄
hsinchu 新竹
taoyuan 桃園
keelung 基隆
chiayi 嘉義
changhua 彰化
pingtung 屏東
hualien 花蓮
yilan ilan 宜蘭
yunlin 雲林
tokyo tokio 東京 东京
kyoto kioto 京都
osaka 大阪
hokkaido 北海
aomori 青森
iwate 岩手
miyagi 宮城
akita 秋田
yamagata 山形
fukushima 福島
ibaraki 茨城
tochigi 栃木
gunma 群馬
saitama 埼玉
chiba 千葉
kanagawa 神奈
niigata 新潟
toyama 富山
ishikawa 石川
fukui 福井
yamanashi 山梨
nagano 長野
gifu 岐阜
shizuoka 静岡
aichi 愛知
mie 三重
shiga 滋賀
hyogo 兵庫
nara 奈良
wakayama 和歌
tottori 鳥取
shimane 島根
okayama 岡山
hiroshima 広島
yamaguchi 山口
tokushima 徳島
kagawa 香川
ehime 愛媛
kochi 高知
fukuoka 福岡
saga 佐賀
nagasaki 長崎
kumamoto 熊本
oita 大分
miyazaki 宮崎
kagoshima 鹿児
okinawa 沖縄
ryukyu ryukyus 琉球
kyushu 九州
shikoku 四国
kansai 関西
kanto 関東
yokohama 横浜
nagoya 名古
sapporo 札幌
kobe 神戸
sendai 仙台
kanazawa 金沢
tsukuba 筑波
hamamatsu 浜松
kawasaki 川崎
seoul 서울 首尔
busan pusan 부산 釜山
incheon 인천
daegu taegu 대구
daejeon 대전
gwangju 광주
ulsan 울산
sejong 세종
suwon 수원
pohang 포항
changwon 창원
jeonju 전주
cheongju 청주
jeju cheju 제주
gyeonggi kyonggi 경기
gangwon kangwon 강원
chungbuk 충북
chungnam 충남
jeonbuk chonbuk 전북
jeonnam chonnam 전남
gyeongbuk kyungpook 경북
gyeongnam kyungnam 경남
`
