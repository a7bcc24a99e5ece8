# The words of the synthetic demo corpus. Earlier entries of a list are drawn more often, and so
# are the earlier of several translations, which commas separate.
#
# noun:     article singular plural = singular[/irregular plural], ...
# modifier: a compound's first part with its filler = its translation
# verb:     [particle|]infinitive third-person participle = base[+particle] [past participle], ...

domains:
  everyday:
    nouns:
      person:
        - der Mann Männer = man/men
        - die Frau Frauen = woman/women, wife/wives
        - das Kind Kinder = child/children, kid
        - der Freund Freunde = friend
        - der Lehrer Lehrer = teacher
        - die Mutter Mütter = mother
        - der Vater Väter = father
        - die Schwester Schwestern = sister, nurse
        - der Bruder Brüder = brother
        - der Gast Gäste = guest, visitor
        - der Arzt Ärzte = doctor
        - das Mädchen Mädchen = girl
        - die Familie Familien = family
        - der Koch Köche = cook, chef
        - der Fahrer Fahrer = driver
        - die Tante Tanten = aunt
        - der König Könige = king
        - der Gärtner Gärtner = gardener
        - die Malerin Malerinnen = painter
      thing:
        - die Tasche Taschen = bag
        - der Tisch Tische = table
        - das Auto Autos = car
        - der Schlüssel Schlüssel = key
        - die Lampe Lampen = lamp, light
        - das Bild Bilder = picture, painting
        - der Stuhl Stühle = chair
        - das Schloss Schlösser = lock
        - die Bank Bänke = bench
        - der Korb Körbe = basket
        - die Flasche Flaschen = bottle
        - die Decke Decken = blanket
        - der Hund Hunde = dog
        - das Geschenk Geschenke = present, gift
        - die Leiter Leitern = ladder
        - das Fahrrad Fahrräder = bicycle, bike
        - der Mantel Mäntel = coat
        - das Messer Messer = knife/knives
        - der Koffer Koffer = suitcase, case
        - der Spiegel Spiegel = mirror
      text:
        - das Buch Bücher = book
        - der Brief Briefe = letter
        - die Geschichte Geschichten = story
        - die Karte Karten = card, map
        - die Zeitung Zeitungen = newspaper, paper
        - der Plan Pläne = plan
        - die Liste Listen = list
        - die Nachricht Nachrichten = message
        - das Lied Lieder = song
        - das Rezept Rezepte = recipe
        - das Gedicht Gedichte = poem
      food:
        - der Kuchen Kuchen = cake
        - die Suppe Suppen = soup
        - der Apfel Äpfel = apple
        - das Gericht Gerichte = dish, meal
        - der Salat Salate = salad
        - die Kartoffel Kartoffeln = potato/potatoes
        - die Wurst Würste = sausage
      place:
        - das Haus Häuser = house
        - der Garten Gärten = garden
        - die Stadt Städte = town, city
        - die Schule Schulen = school
        - die Küche Küchen = kitchen
        - das Zimmer Zimmer = room
        - der Laden Läden = shop, store
        - das Dorf Dörfer = village
        - das Schloss Schlösser = castle
        - der Wald Wälder = forest, wood
        - das Hotel Hotels = hotel
        - der Bahnhof Bahnhöfe = station
        - die Bank Banken = bank
        - die Kirche Kirchen = church
      event:
        - die Reise Reisen = journey, trip
        - das Fest Feste = party, festival
        - der Urlaub Urlaube = holiday
        - die Arbeit Arbeiten = job
        - der Geburtstag Geburtstage = birthday
        - der Sommer Sommer = summer
        - die Hochzeit Hochzeiten = wedding
        - der Winter Winter = winter
        - der Abend Abende = evening
    modifiers:
      [Garten = garden, Reise = travel, Urlaubs = holiday, Stadt = city, Sommer = summer,
       Arbeits = work, Hunde = dog, Geburtstags = birthday, Hotel = hotel, Küchen = kitchen,
       Winter = winter, Hochzeits = wedding, Dorf = village, Abend = evening, Wald = forest]
    verbs:
      - {forms: "sehen sieht gesehen = see saw seen", object: person thing place}
      - {forms: "kaufen kauft gekauft = buy bought bought", object: thing food}
      - {forms: "lesen liest gelesen = read read read", object: text}
      - {forms: "gehen geht gegangen = go went gone, walk", motion: true}
      - {forms: "geben gibt gegeben = give gave given", object: thing text food, recipient: true}
      - {forms: "an|rufen ruft angerufen = call, phone", object: person}
      - {forms: "essen isst gegessen = eat ate eaten", object: food}
      - {forms: "suchen sucht gesucht = seek sought sought", object: thing person place}
      - {forms: "mit|bringen bringt mitgebracht = bring brought brought", object: thing food text}
      - {forms: "helfen hilft geholfen = help", object: person, case: dative}
      - {forms: "warten wartet gewartet = wait", object: person event, preposition: auf = for}
      - {forms: "schreiben schreibt geschrieben = write wrote written", object: text}
      - {forms: "finden findet gefunden = find found found", object: thing text place}
      - {forms: "ab|holen holt abgeholt = collect, pick+up", object: person thing}
      - {forms: "zeigen zeigt gezeigt = show showed shown", object: thing text, recipient: true}
      - {forms: "besuchen besucht besucht = visit", object: person place}
      - {forms: "vor|bereiten bereitet vorbereitet = prepare", object: event food}
      - {forms: "fahren fährt gefahren = drive drove driven, go went gone", motion: true}
      - {forms: "ein|laden lädt eingeladen = invite", object: person}
      - {forms: "denken denkt gedacht = think thought thought", object: event person,
         preposition: "an = about, of"}
      - {forms: "auf|räumen räumt aufgeräumt = tidy+up, clean", object: place}
      - {forms: "schlafen schläft geschlafen = sleep slept slept"}
      - {forms: "bringen bringt gebracht = bring brought brought, take took taken",
         object: thing food, recipient: true}
      - {forms: "vergessen vergisst vergessen = forget forgot forgotten", object: thing event}
      - {forms: "zurück|kommen kommt zurückgekommen = return, come+back came come", motion: true}
      - {forms: "verkaufen verkauft verkauft = sell sold sold", object: thing place}
      - {forms: "vor|stellen stellt vorgestellt = introduce", object: person}
      - {forms: "danken dankt gedankt = thank", object: person, case: dative}
      - {forms: "ab|sagen sagt abgesagt = cancel cancelled cancelled, call+off", object: event}
      - {forms: "weg|werfen wirft weggeworfen = throw+away threw thrown", object: thing food}
    adjectives:
      person: ["jung = young", "alt = old, elderly", "freundlich = friendly, kind", "müd = tired",
               "klug = clever, smart", "groß = tall", "fremd = foreign, strange"]
      food: ["frisch = fresh", "warm = warm, hot", "süß = sweet", "lecker = tasty, delicious"]
      text: ["neu = new", "lang = long", "kurz = short, brief", "schwer = difficult, hard",
             "lustig = funny"]
      event: ["schön = nice, lovely", "lang = long", "nächst = next", "groß = big, great"]
      other: ["klein = small, little", "neu = new", "alt = old", "groß = big, large",
              "schön = beautiful, nice", "grün = green", "sauber = clean", "billig = cheap"]

  politics:
    nouns:
      person:
        - die Regierung Regierungen = government
        - der Minister Minister = minister
        - die Kommission Kommissionen = commission
        - der Bürger Bürger = citizen
        - der Ausschuss Ausschüsse = committee
        - das Gericht Gerichte = court
        - die Partei Parteien = party
        - der Leiter Leiter = head, director
        - die Bank Banken = bank
        - die Sprecherin Sprecherinnen = spokeswoman/spokeswomen
        - der Wähler Wähler = voter
      thing:
        - der Haushalt Haushalte = budget
        - die Steuer Steuern = tax
        - der Preis Preise = price
        - der Kredit Kredite = loan, credit
        - der Lohn Löhne = wage
        - die Rente Renten = pension
      text:
        - der Bericht Berichte = report
        - das Gesetz Gesetze = law, act
        - der Vorschlag Vorschläge = proposal, suggestion
        - der Vertrag Verträge = treaty, contract
        - der Plan Pläne = plan, scheme
        - der Antrag Anträge = motion, application
        - das Programm Programme = programme
      place:
        - das Land Länder = country, state
        - das Parlament Parlamente = parliament
        - die Region Regionen = region
        - die Stadt Städte = city
        - das Ministerium Ministerien = ministry
      event:
        - die Wahl Wahlen = election, choice
        - die Reform Reformen = reform
        - die Sitzung Sitzungen = meeting, session
        - die Krise Krisen = crisis/crises
        - die Debatte Debatten = debate
        - die Konferenz Konferenzen = conference
    modifiers:
      [Steuer = tax, Haushalts = budget, Regierungs = government, Wahl = election,
       Landes = state, Arbeits = labour, Reform = reform, Partei = party, Krisen = crisis]
    verbs:
      - {forms: "unterstützen unterstützt unterstützt = support, back", object: text person event}
      - {forms: "ab|lehnen lehnt abgelehnt = reject, turn+down", object: text thing}
      - {forms: "prüfen prüft geprüft = examine, check", object: text thing}
      - {forms: "sprechen spricht gesprochen = talk, speak spoke spoken", object: event text thing,
         preposition: über = about}
      - {forms: "vor|stellen stellt vorgestellt = present", object: text}
      - {forms: "erhöhen erhöht erhöht = raise, increase", object: thing}
      - {forms: "an|nehmen nimmt angenommen = adopt, accept", object: text}
      - {forms: "zu|stimmen stimmt zugestimmt = approve", object: text event, case: dative}
      - {forms: "schicken schickt geschickt = send sent sent", object: text, recipient: true}
      - {forms: "vor|bereiten bereitet vorbereitet = prepare", object: event text}
      - {forms: "reisen reist gereist = travel travelled travelled", motion: true}
      - {forms: "kritisieren kritisiert kritisiert = criticise", object: person text}
      - {forms: "senken senkt gesenkt = lower, cut cut cut", object: thing}
    adjectives:
      person: ["neu = new", "zuständig = responsible, competent", "europäisch = European"]
      other: ["neu = new", "wichtig = important, major", "europäisch = European",
              "gemeinsam = common, joint", "groß = major, large", "umstritten = controversial"]

# Adverbs of time stand at an end of the English clause, the others before its verb.
adverbs:
  past: ["gestern = yesterday", "heute = today", "damals = then", "neulich = recently"]
  other: ["heute = today", "morgen = tomorrow", "jetzt = now", "bald = soon", "später = later"]
  inner: ["oft = often", "auch = also", "wirklich = really", "vielleicht = perhaps",
          "sicher = certainly, surely", "manchmal = sometimes"]
modals: ["können kann = can", "müssen muss = must", "werden wird = will", "sollen soll = should",
         "dürfen darf = may, can"]
reporting_verbs:
  - {forms: "glauben glaubt geglaubt = think thought thought, believe"}
  - {forms: "sagen sagt gesagt = say said said"}
  - {forms: "hören hört gehört = hear heard heard"}
  - {forms: "behaupten behauptet behauptet = claim"}
subordinators: ["weil = because, since", "wenn = if, when", "obwohl = although, though",
                "bevor = before"]
coordinators: ["und = and", "aber = but", "denn = for, because"]
locations: ["in = in, at", "vor = outside", "neben = near, beside", "hinter = behind"]
numbers: ["zwei = two", "drei = three", "viele = many", "vier = four", "einige = some, several",
          "zehn = ten"]
# Surnames are put together from these, so that every test set holds some that are new.
surnames:
  starts: [Berg, Lind, Stein, Rosen, Alt, Hage, Eich, Wester, Falken, Mohr, Kron, Tann, Sand, Hoch]
  ends: [mann, er, feld, bach, hoff, ke, inger, rath, holt, auer, ner, stedt]
