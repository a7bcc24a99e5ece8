# Corpora and treebanks that an experiment can name. docs/data.md describes the keys.
#
# `path` is looked up under `data_dir`; if it is not there, `url` is downloaded. With
# `copy_differs`, the two are not the same file, and may not hold the same sentences.
#
# Checksums are those of the catalogues of sacrebleu (WIT3, WMT test sets), TensorFlow Datasets
# (WMT 2013 training text) and torchtext (Multi30k); where none is published there, the entry has
# none. The addresses of News Crawl, News Commentary 14 and MultiUN are mtdata's. One marked "not
# tried" has not been downloaded with smtflow, so neither it nor its `member` is confirmed.
# A corpus's `megabytes` is a guess from its published number of sentences; a file's is its size.

corpora:
  # TED talks: WIT3 (Cettolo, Girardi, Federico) and TED's volunteer translators; CC BY-NC-ND 3.0.
  ted-train:
    description: >-
      TED training text. The download is the IWSLT 2017 set; the local copy is 130,181 lowercased,
      tokenised pairs from the 2014 and 2016 sets.
    megabytes: 45
    local_copy: {tokenised: true, retokenise: true, cased: false}
    files:
      de:
        path: ted/train.de.gz
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/de/en/de-en.tgz # not tried
        checksum: md5:ca2b94d694150d4d6c5dc64c200fa589
        member: train.tags.de-en.de
        copy_differs: true
      en:
        path: ted/train.en.gz
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/de/en/de-en.tgz # not tried
        checksum: md5:ca2b94d694150d4d6c5dc64c200fa589
        member: train.tags.de-en.en
        copy_differs: true

  ted-dev2010:
    description: IWSLT dev2010, as released for de-en.
    files:
      de:
        path: iwslt/de-en/IWSLT16.TED.dev2010.de-en.de.xml
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/de/en/de-en.tgz # not tried
        checksum: md5:ca2b94d694150d4d6c5dc64c200fa589
        member: IWSLT17.TED.dev2010.de-en.de.xml
        copy_differs: true
      en:
        path: iwslt/de-en/IWSLT16.TED.dev2010.de-en.en.xml
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/de/en/de-en.tgz # not tried
        checksum: md5:ca2b94d694150d4d6c5dc64c200fa589
        member: IWSLT17.TED.dev2010.de-en.en.xml
        copy_differs: true

  ted-tst2010:
    description: IWSLT tst2010, as released for de-en.
    files:
      de:
        path: iwslt/de-en/IWSLT16.TED.tst2010.de-en.de.xml
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/de/en/de-en.tgz # not tried
        checksum: md5:ca2b94d694150d4d6c5dc64c200fa589
        member: IWSLT17.TED.tst2010.de-en.de.xml
        copy_differs: true
      en:
        path: iwslt/de-en/IWSLT16.TED.tst2010.de-en.en.xml
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/de/en/de-en.tgz # not tried
        checksum: md5:ca2b94d694150d4d6c5dc64c200fa589
        member: IWSLT17.TED.tst2010.de-en.en.xml
        copy_differs: true

  ted-tst2011:
    description: IWSLT tst2011, as released for de-en.
    files:
      de:
        path: iwslt/de-en/IWSLT16.TED.tst2011.de-en.de.xml
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/de/en/de-en.tgz # not tried
        checksum: md5:ca2b94d694150d4d6c5dc64c200fa589
        member: IWSLT17.TED.tst2011.de-en.de.xml
        copy_differs: true
      en:
        path: iwslt/de-en/IWSLT16.TED.tst2011.de-en.en.xml
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/de/en/de-en.tgz # not tried
        checksum: md5:ca2b94d694150d4d6c5dc64c200fa589
        member: IWSLT17.TED.tst2011.de-en.en.xml
        copy_differs: true

  ted-tst2012:
    description: IWSLT tst2012, as released for de-en.
    files:
      de:
        path: iwslt/de-en/IWSLT16.TED.tst2012.de-en.de.xml
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/de/en/de-en.tgz # not tried
        checksum: md5:ca2b94d694150d4d6c5dc64c200fa589
        member: IWSLT17.TED.tst2012.de-en.de.xml
        copy_differs: true
      en:
        path: iwslt/de-en/IWSLT16.TED.tst2012.de-en.en.xml
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/de/en/de-en.tgz # not tried
        checksum: md5:ca2b94d694150d4d6c5dc64c200fa589
        member: IWSLT17.TED.tst2012.de-en.en.xml
        copy_differs: true

  ted-tst2013:
    description: IWSLT tst2013, as released for de-en.
    files:
      de:
        path: iwslt/de-en/IWSLT16.TED.tst2013.de-en.de.xml
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/de/en/de-en.tgz # not tried
        checksum: md5:ca2b94d694150d4d6c5dc64c200fa589
        member: IWSLT17.TED.tst2013.de-en.de.xml
        copy_differs: true
      en:
        path: iwslt/de-en/IWSLT16.TED.tst2013.de-en.en.xml
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/de/en/de-en.tgz # not tried
        checksum: md5:ca2b94d694150d4d6c5dc64c200fa589
        member: IWSLT17.TED.tst2013.de-en.en.xml
        copy_differs: true

  ted-dev2010-en-de:
    description: IWSLT dev2010, as released for en-de.
    files:
      de:
        path: iwslt/en-de/IWSLT17.TED.dev2010.en-de.de.xml
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/en/de/en-de.tgz # not tried
        checksum: md5:d8a32cfc002a4f12b17429cfa78050e6
        member: IWSLT17.TED.dev2010.en-de.de.xml
        copy_differs: true
      en:
        path: iwslt/en-de/IWSLT17.TED.dev2010.en-de.en.xml
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/en/de/en-de.tgz # not tried
        checksum: md5:d8a32cfc002a4f12b17429cfa78050e6
        member: IWSLT17.TED.dev2010.en-de.en.xml
        copy_differs: true

  ted-tst2010-en-de:
    description: IWSLT tst2010, as released for en-de.
    files:
      de:
        path: iwslt/en-de/IWSLT17.TED.tst2010.en-de.de.xml
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/en/de/en-de.tgz # not tried
        checksum: md5:d8a32cfc002a4f12b17429cfa78050e6
        member: IWSLT17.TED.tst2010.en-de.de.xml
        copy_differs: true
      en:
        path: iwslt/en-de/IWSLT17.TED.tst2010.en-de.en.xml
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/en/de/en-de.tgz # not tried
        checksum: md5:d8a32cfc002a4f12b17429cfa78050e6
        member: IWSLT17.TED.tst2010.en-de.en.xml
        copy_differs: true

  ted-tst2011-en-de:
    description: IWSLT tst2011, as released for en-de.
    files:
      de:
        path: iwslt/en-de/IWSLT17.TED.tst2011.en-de.de.xml
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/en/de/en-de.tgz # not tried
        checksum: md5:d8a32cfc002a4f12b17429cfa78050e6
        member: IWSLT17.TED.tst2011.en-de.de.xml
        copy_differs: true
      en:
        path: iwslt/en-de/IWSLT17.TED.tst2011.en-de.en.xml
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/en/de/en-de.tgz # not tried
        checksum: md5:d8a32cfc002a4f12b17429cfa78050e6
        member: IWSLT17.TED.tst2011.en-de.en.xml
        copy_differs: true

  ted-tst2012-en-de:
    description: IWSLT tst2012, as released for en-de.
    files:
      de:
        path: iwslt/en-de/IWSLT17.TED.tst2012.en-de.de.xml
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/en/de/en-de.tgz # not tried
        checksum: md5:d8a32cfc002a4f12b17429cfa78050e6
        member: IWSLT17.TED.tst2012.en-de.de.xml
        copy_differs: true
      en:
        path: iwslt/en-de/IWSLT17.TED.tst2012.en-de.en.xml
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/en/de/en-de.tgz # not tried
        checksum: md5:d8a32cfc002a4f12b17429cfa78050e6
        member: IWSLT17.TED.tst2012.en-de.en.xml
        copy_differs: true

  ted-tst2013-en-de:
    description: IWSLT tst2013, as released for en-de.
    files:
      de:
        path: iwslt/en-de/IWSLT17.TED.tst2013.en-de.de.xml
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/en/de/en-de.tgz # not tried
        checksum: md5:d8a32cfc002a4f12b17429cfa78050e6
        member: IWSLT17.TED.tst2013.en-de.de.xml
        copy_differs: true
      en:
        path: iwslt/en-de/IWSLT17.TED.tst2013.en-de.en.xml
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-trnted/texts/en/de/en-de.tgz # not tried
        checksum: md5:d8a32cfc002a4f12b17429cfa78050e6
        member: IWSLT17.TED.tst2013.en-de.en.xml
        copy_differs: true

  ted-tst2016:
    description: IWSLT tst2016; each language comes from its own archive.
    files:
      de:
        path: archives/de-en.tgz
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-ted-test/texts/de/en/de-en.tgz # not tried
        checksum: md5:e3f5b2a075a2da1a395c8b60bf1e9be1
        member: IWSLT17.TED.tst2016.de-en.de.xml
      en:
        path: archives/en-de.tgz
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-ted-test/texts/en/de/en-de.tgz # not tried
        checksum: md5:b68e7097b179491f6c466ef41ad72b9b
        member: IWSLT17.TED.tst2016.en-de.en.xml

  ted-tst2017:
    description: IWSLT tst2017; each language comes from its own archive.
    files:
      de:
        path: archives/de-en.tgz
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-ted-test/texts/de/en/de-en.tgz # not tried
        checksum: md5:e3f5b2a075a2da1a395c8b60bf1e9be1
        member: IWSLT17.TED.tst2017.de-en.de.xml
      en:
        path: archives/en-de.tgz
        url: https://raw.githubusercontent.com/hlt-mt/WIT3/e43615b/archive/2017-01-ted-test/texts/en/de/en-de.tgz # not tried
        checksum: md5:b68e7097b179491f6c466ef41ad72b9b
        member: IWSLT17.TED.tst2017.en-de.en.xml

  tedx-dev2012:
    description: >-
      German TEDx talks, partly tokenised. No direct address is known; the files are in
      texts/de/en/de-en.tgz of the release at https://wit3.fbk.eu/2016-01.
    join_contractions: true
    files:
      de: iwslt/de-en/IWSLT16.TEDX.dev2012.de-en.de.xml
      en: iwslt/de-en/IWSLT16.TEDX.dev2012.de-en.en.xml

  tedx-tst2013:
    description: >-
      German TEDx talks, partly tokenised. No direct address is known; the files are in
      texts/de/en/de-en.tgz of the release at https://wit3.fbk.eu/2016-01.
    join_contractions: true
    files:
      de: iwslt/de-en/IWSLT16.TEDX.tst2013.de-en.de.xml
      en: iwslt/de-en/IWSLT16.TEDX.tst2013.de-en.en.xml

  # General-domain text.
  europarl:
    description: >-
      Europarl (Koehn). The download is all of version 7, about 1.9 million pairs; the local copy
      has 28,721.
    megabytes: 620
    files:
      de:
        path: general/europarl.de.gz
        url: https://www.statmt.org/europarl/v7/de-en.tgz # not tried
        member: europarl-v7.de-en.de
        copy_differs: true
      en:
        path: general/europarl.en.gz
        url: https://www.statmt.org/europarl/v7/de-en.tgz # not tried
        member: europarl-v7.de-en.en
        copy_differs: true

  news:
    description: >-
      WMT news test sets as training text, for research use. The local copy joins those of 2008 and
      2012-2020; the download is that of 2012 alone.
    files:
      de:
        path: general/news.de.gz
        url: https://statmt.org/wmt12/test.tgz # not tried
        checksum: md5:608232d34ebc4ba2ff70fead45674e47
        member: test/newstest2012-src.de.sgm
        copy_differs: true
      en:
        path: general/news.en.gz
        url: https://statmt.org/wmt12/test.tgz # not tried
        checksum: md5:608232d34ebc4ba2ff70fead45674e47
        member: test/newstest2012-src.en.sgm
        copy_differs: true

  tatoeba:
    description: >-
      Tatoeba (its contributors; CC BY 2.0 FR). The download is OPUS's whole release; the local
      copy has 17,565 pairs.
    files:
      de:
        path: general/tatoeba.de.gz
        url: https://object.pouta.csc.fi/OPUS-Tatoeba/v2023-04-12/moses/de-en.txt.zip # not tried
        member: Tatoeba.de-en.de
        copy_differs: true
      en:
        path: general/tatoeba.en.gz
        url: https://object.pouta.csc.fi/OPUS-Tatoeba/v2023-04-12/moses/de-en.txt.zip # not tried
        member: Tatoeba.de-en.en
        copy_differs: true

  wmt-mix:
    description: >-
      WMT training text, for research use. The local copy is 10,000 tokenised pairs of Europarl,
      Common Crawl and News Commentary; the download is News Commentary 8 alone.
    local_copy: {tokenised: true, retokenise: true}
    files:
      de:
        path: general/wmt-mix.tok.de.gz
        url: http://www.statmt.org/wmt13/training-parallel-nc-v8.tgz # not tried
        megabytes: 93
        member: news-commentary-v8.de-en.de
        copy_differs: true
      en:
        path: general/wmt-mix.tok.en.gz
        url: http://www.statmt.org/wmt13/training-parallel-nc-v8.tgz # not tried
        megabytes: 93
        member: news-commentary-v8.de-en.en
        copy_differs: true

  # The papers' general-domain text in full, for research use.
  europarl-v7:
    description: >-
      Europarl 7 (Koehn), as released for WMT 2013; 658 MB.
    megabytes: 620
    files:
      de:
        url: http://www.statmt.org/wmt13/training-parallel-europarl-v7.tgz # not tried
        megabytes: 658
        checksum: sha256:0224c7c710c8a063dfd893b0cc0830202d61f4c75c17eb8e31836103d27d96e7
        member: training/europarl-v7.de-en.de
      en:
        url: http://www.statmt.org/wmt13/training-parallel-europarl-v7.tgz # not tried
        megabytes: 658
        checksum: sha256:0224c7c710c8a063dfd893b0cc0830202d61f4c75c17eb8e31836103d27d96e7
        member: training/europarl-v7.de-en.en

  commoncrawl:
    description: >-
      The Common Crawl parallel corpus of WMT 2013; 918 MB.
    megabytes: 660
    files:
      de:
        url: http://www.statmt.org/wmt13/training-parallel-commoncrawl.tgz # not tried
        megabytes: 918
        checksum: sha256:c7a74e2ea01ac6c920123108627e35278d4ccb5701e15428ffa34de86fa3a9e5
        member: commoncrawl.de-en.de
      en:
        url: http://www.statmt.org/wmt13/training-parallel-commoncrawl.tgz # not tried
        megabytes: 918
        checksum: sha256:c7a74e2ea01ac6c920123108627e35278d4ccb5701e15428ffa34de86fa3a9e5
        member: commoncrawl.de-en.en

  news-commentary-v8:
    description: >-
      News Commentary 8, of WMT 2013; 93 MB.
    megabytes: 55
    files:
      de:
        url: http://www.statmt.org/wmt13/training-parallel-nc-v8.tgz # not tried
        megabytes: 93
        checksum: sha256:df5801d6776190ea48e7241ee97100d81e2f89d7c352c9cd11432c8855c73c28
        member: training/news-commentary-v8.de-en.de
      en:
        url: http://www.statmt.org/wmt13/training-parallel-nc-v8.tgz # not tried
        megabytes: 93
        checksum: sha256:df5801d6776190ea48e7241ee97100d81e2f89d7c352c9cd11432c8855c73c28
        member: training/news-commentary-v8.de-en.en

  multiun:
    description: >-
      OPUS's German-English part of MultiUN.
    megabytes: 70
    files:
      de:
        url: https://object.pouta.csc.fi/OPUS-MultiUN/v1/moses/de-en.txt.zip # not tried
        member: "*.de"
      en:
        url: https://object.pouta.csc.fi/OPUS-MultiUN/v1/moses/de-en.txt.zip # not tried
        member: "*.en"

  news-commentary-v14-de:
    description: The German text of News Commentary 14.
    megabytes: 70
    files:
      de: https://data.statmt.org/news-commentary/v14/training-monolingual/news-commentary-v14.de.gz # not tried

  news-commentary-v14-en:
    description: The English text of News Commentary 14.
    megabytes: 75
    files:
      en: https://data.statmt.org/news-commentary/v14/training-monolingual/news-commentary-v14.en.gz # not tried

  # WMT's News Crawl. Unlike the releases that the papers had, these files hold no duplicates.
  news-crawl-2007-de:
    megabytes: 250
    files:
      de: https://data.statmt.org/news-crawl/de/news.2007.de.shuffled.deduped.gz # not tried
  news-crawl-2008-de:
    megabytes: 840
    files:
      de: https://data.statmt.org/news-crawl/de/news.2008.de.shuffled.deduped.gz # not tried
  news-crawl-2009-de:
    megabytes: 790
    files:
      de: https://data.statmt.org/news-crawl/de/news.2009.de.shuffled.deduped.gz # not tried
  news-crawl-2010-de:
    megabytes: 360
    files:
      de: https://data.statmt.org/news-crawl/de/news.2010.de.shuffled.deduped.gz # not tried
  news-crawl-2011-de:
    megabytes: 2000
    files:
      de: https://data.statmt.org/news-crawl/de/news.2011.de.shuffled.deduped.gz # not tried
  news-crawl-2012-de:
    megabytes: 2580
    files:
      de: https://data.statmt.org/news-crawl/de/news.2012.de.shuffled.deduped.gz # not tried
  news-crawl-2007-en:
    megabytes: 470
    files:
      en: https://data.statmt.org/news-crawl/en/news.2007.en.shuffled.deduped.gz # not tried
  news-crawl-2008-en:
    megabytes: 1620
    files:
      en: https://data.statmt.org/news-crawl/en/news.2008.en.shuffled.deduped.gz # not tried
  news-crawl-2009-en:
    megabytes: 1840
    files:
      en: https://data.statmt.org/news-crawl/en/news.2009.en.shuffled.deduped.gz # not tried
  news-crawl-2010-en:
    megabytes: 850
    files:
      en: https://data.statmt.org/news-crawl/en/news.2010.en.shuffled.deduped.gz # not tried
  news-crawl-2011-en:
    megabytes: 1930
    files:
      en: https://data.statmt.org/news-crawl/en/news.2011.en.shuffled.deduped.gz # not tried
  news-crawl-2012-en:
    megabytes: 1860
    files:
      en: https://data.statmt.org/news-crawl/en/news.2012.en.shuffled.deduped.gz # not tried

  # WMT test sets, for research use.
  newstest2009:
    description: >-
      The news test set of WMT 2009, as later campaigns released it for tuning: without the 502
      lines that became newssyscomb2009.
    files:
      de:
        path: wmt/newstest2009.de
        url: https://data.statmt.org/wmt19/translation-task/dev.tgz # not tried
        checksum: md5:f2ec7af5947c19e0cacb3882eb208002
        member: dev/newstest2009-src.de.sgm
        copy_differs: true
      en:
        path: wmt/newstest2009.en
        url: https://data.statmt.org/wmt19/translation-task/dev.tgz # not tried
        checksum: md5:f2ec7af5947c19e0cacb3882eb208002
        member: dev/newstest2009-src.en.sgm
        copy_differs: true

  newstest2010:
    description: The news test set of WMT 2010.
    files:
      de:
        path: wmt/newstest2010.de
        url: https://statmt.org/wmt10/test.tgz # not tried
        checksum: md5:491cb885a355da5a23ea66e7b3024d5c
        member: newstest2010-src.de.sgm
        copy_differs: true
      en:
        path: wmt/newstest2010.en
        url: https://statmt.org/wmt10/test.tgz # not tried
        checksum: md5:491cb885a355da5a23ea66e7b3024d5c
        member: newstest2010-src.en.sgm
        copy_differs: true

  newstest2011:
    description: The news test set of WMT 2011.
    files:
      de:
        path: wmt/newstest2011.de
        url: https://statmt.org/wmt11/test.tgz # not tried
        checksum: md5:b0c9680adf32d394aefc2b24e3a5937e
        member: newstest2011-src.de.sgm
        copy_differs: true
      en:
        path: wmt/newstest2011.en
        url: https://statmt.org/wmt11/test.tgz # not tried
        checksum: md5:b0c9680adf32d394aefc2b24e3a5937e
        member: newstest2011-src.en.sgm
        copy_differs: true

  # AmericasNLP 2021 (Mager and others, who name each corpus's makers), for research use.
  americasnlp-bzd-train:
    description: Spanish and Bribri.
    files:
      es:
        path: small/americasnlp/es-bzd/train.es.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/data/bribri-spanish/train.es # not tried
        copy_differs: true
      bzd:
        path: small/americasnlp/es-bzd/train.bzd.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/data/bribri-spanish/train.bzd # not tried
        copy_differs: true
  americasnlp-bzd-dev:
    description: Spanish and Bribri.
    files:
      es:
        path: small/americasnlp/es-bzd/dev.es.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/data/bribri-spanish/dev.es # not tried
        copy_differs: true
      bzd:
        path: small/americasnlp/es-bzd/dev.bzd.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/data/bribri-spanish/dev.bzd # not tried
        copy_differs: true
  americasnlp-bzd-test:
    description: Spanish and Bribri.
    files:
      es:
        path: small/americasnlp/es-bzd/test.es.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/test_data/test.es # not tried
        copy_differs: true
      bzd:
        path: small/americasnlp/es-bzd/test.bzd.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/test_data/test.bzd # not tried
        copy_differs: true
  americasnlp-gn-train:
    description: Spanish and Guarani.
    files:
      es:
        path: small/americasnlp/es-gn/train.es.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/data/guarani-spanish/train.es # not tried
        copy_differs: true
      gn:
        path: small/americasnlp/es-gn/train.gn.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/data/guarani-spanish/train.gn # not tried
        copy_differs: true
  americasnlp-gn-dev:
    description: Spanish and Guarani.
    files:
      es:
        path: small/americasnlp/es-gn/dev.es.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/data/guarani-spanish/dev.es # not tried
        copy_differs: true
      gn:
        path: small/americasnlp/es-gn/dev.gn.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/data/guarani-spanish/dev.gn # not tried
        copy_differs: true
  americasnlp-gn-test:
    description: Spanish and Guarani.
    files:
      es:
        path: small/americasnlp/es-gn/test.es.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/test_data/test.es # not tried
        copy_differs: true
      gn:
        path: small/americasnlp/es-gn/test.gn.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/test_data/test.gn # not tried
        copy_differs: true
  americasnlp-hch-train:
    description: Spanish and Wixarika.
    files:
      es:
        path: small/americasnlp/es-hch/train.es.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/data/wixarika-spanish/train.es # not tried
        copy_differs: true
      hch:
        path: small/americasnlp/es-hch/train.hch.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/data/wixarika-spanish/train.hch # not tried
        copy_differs: true
  americasnlp-hch-dev:
    description: Spanish and Wixarika.
    files:
      es:
        path: small/americasnlp/es-hch/dev.es.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/data/wixarika-spanish/dev.es # not tried
        copy_differs: true
      hch:
        path: small/americasnlp/es-hch/dev.hch.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/data/wixarika-spanish/dev.hch # not tried
        copy_differs: true
  americasnlp-hch-test:
    description: Spanish and Wixarika.
    files:
      es:
        path: small/americasnlp/es-hch/test.es.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/test_data/test.es # not tried
        copy_differs: true
      hch:
        path: small/americasnlp/es-hch/test.hch.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/test_data/test.hch # not tried
        copy_differs: true
  americasnlp-shp-train:
    description: Spanish and Shipibo-Konibo.
    files:
      es:
        path: small/americasnlp/es-shp/train.es.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/data/shipibo_konibo-spanish/train.es # not tried
        copy_differs: true
      shp:
        path: small/americasnlp/es-shp/train.shp.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/data/shipibo_konibo-spanish/train.shp # not tried
        copy_differs: true
  americasnlp-shp-dev:
    description: Spanish and Shipibo-Konibo.
    files:
      es:
        path: small/americasnlp/es-shp/dev.es.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/data/shipibo_konibo-spanish/dev.es # not tried
        copy_differs: true
      shp:
        path: small/americasnlp/es-shp/dev.shp.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/data/shipibo_konibo-spanish/dev.shp # not tried
        copy_differs: true
  americasnlp-shp-test:
    description: Spanish and Shipibo-Konibo.
    files:
      es:
        path: small/americasnlp/es-shp/test.es.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/test_data/test.es # not tried
        copy_differs: true
      shp:
        path: small/americasnlp/es-shp/test.shp.gz
        url: https://raw.githubusercontent.com/AmericasNLP/americasnlp2021/d3f519c/test_data/test.shp # not tried
        copy_differs: true

  # MAFAND-MT (Adelani and others): news; CC BY-NC 4.0.
  mafand-lug-train:
    description: English and Luganda.
    languages: [en, lug]
    file:
      path: small/mafand/en-lug/train.tsv.gz
      url: https://raw.githubusercontent.com/masakhane-io/lafand-mt/d441f8b/data/tsv_files/en-lug/train.tsv # not tried
      copy_differs: true
  mafand-lug-dev:
    description: English and Luganda.
    languages: [en, lug]
    file:
      path: small/mafand/en-lug/dev.tsv.gz
      url: https://raw.githubusercontent.com/masakhane-io/lafand-mt/d441f8b/data/tsv_files/en-lug/dev.tsv # not tried
      copy_differs: true
  mafand-lug-test:
    description: English and Luganda.
    languages: [en, lug]
    file:
      path: small/mafand/en-lug/test.tsv.gz
      url: https://raw.githubusercontent.com/masakhane-io/lafand-mt/d441f8b/data/tsv_files/en-lug/test.tsv # not tried
      copy_differs: true
  mafand-yor-train:
    description: English and Yoruba.
    languages: [en, yor]
    file:
      path: small/mafand/en-yor/train.tsv.gz
      url: https://raw.githubusercontent.com/masakhane-io/lafand-mt/d441f8b/data/tsv_files/en-yor/train.tsv # not tried
      copy_differs: true
  mafand-yor-dev:
    description: English and Yoruba.
    languages: [en, yor]
    file:
      path: small/mafand/en-yor/dev.tsv.gz
      url: https://raw.githubusercontent.com/masakhane-io/lafand-mt/d441f8b/data/tsv_files/en-yor/dev.tsv # not tried
      copy_differs: true
  mafand-yor-test:
    description: English and Yoruba.
    languages: [en, yor]
    file:
      path: small/mafand/en-yor/test.tsv.gz
      url: https://raw.githubusercontent.com/masakhane-io/lafand-mt/d441f8b/data/tsv_files/en-yor/test.tsv # not tried
      copy_differs: true
  mafand-bam-train:
    description: French and Bambara.
    languages: [fr, bam]
    file:
      path: small/mafand/fr-bam/train.tsv.gz
      url: https://raw.githubusercontent.com/masakhane-io/lafand-mt/d441f8b/data/tsv_files/fr-bam/train.tsv # not tried
      copy_differs: true
  mafand-bam-dev:
    description: French and Bambara.
    languages: [fr, bam]
    file:
      path: small/mafand/fr-bam/dev.tsv.gz
      url: https://raw.githubusercontent.com/masakhane-io/lafand-mt/d441f8b/data/tsv_files/fr-bam/dev.tsv # not tried
      copy_differs: true
  mafand-bam-test:
    description: French and Bambara.
    languages: [fr, bam]
    file:
      path: small/mafand/fr-bam/test.tsv.gz
      url: https://raw.githubusercontent.com/masakhane-io/lafand-mt/d441f8b/data/tsv_files/fr-bam/test.tsv # not tried
      copy_differs: true

  # English-French, for config/europarl.yaml.
  europarl-fr-en:
    description: >-
      Europarl 7 (Koehn), English-French, as released for WMT 2013; 658 MB. The local copy is Laali
      and Kosseim's, of 2,048,561 pairs.
    megabytes: 660
    files:
      en:
        path: large/europarl.en
        url: http://www.statmt.org/wmt13/training-parallel-europarl-v7.tgz # not tried
        megabytes: 658
        checksum: sha256:0224c7c710c8a063dfd893b0cc0830202d61f4c75c17eb8e31836103d27d96e7
        member: training/europarl-v7.fr-en.en
        copy_differs: true
      fr:
        path: large/europarl.fr
        url: http://www.statmt.org/wmt13/training-parallel-europarl-v7.tgz # not tried
        megabytes: 658
        checksum: sha256:0224c7c710c8a063dfd893b0cc0830202d61f4c75c17eb8e31836103d27d96e7
        member: training/europarl-v7.fr-en.fr
        copy_differs: true

  newstest2009-fr-en:
    description: The news test set of WMT 2009, English-French.
    files:
      en:
        path: large/newstest2009.en.gz
        url: https://data.statmt.org/wmt19/translation-task/dev.tgz # not tried
        checksum: md5:f2ec7af5947c19e0cacb3882eb208002
        member: dev/newstest2009-src.en.sgm
        copy_differs: true
      fr:
        path: large/newstest2009.fr.gz
        url: https://data.statmt.org/wmt19/translation-task/dev.tgz # not tried
        checksum: md5:f2ec7af5947c19e0cacb3882eb208002
        member: dev/newstest2009-src.fr.sgm
        copy_differs: true

  newstest2010-fr-en:
    description: The news test set of WMT 2010, English-French.
    megabytes: 0.7
    files:
      en:
        path: large/newstest2010.en.gz
        url: https://statmt.org/wmt10/test.tgz # not tried
        checksum: md5:491cb885a355da5a23ea66e7b3024d5c
        member: newstest2010-src.en.sgm
        copy_differs: true
      fr:
        path: large/newstest2010.fr.gz
        url: https://statmt.org/wmt10/test.tgz # not tried
        checksum: md5:491cb885a355da5a23ea66e7b3024d5c
        member: newstest2010-src.fr.sgm
        copy_differs: true

  newstest2011-fr-en:
    description: The news test set of WMT 2011, English-French.
    files:
      en:
        path: large/newstest2011.en.gz
        url: https://statmt.org/wmt11/test.tgz # not tried
        checksum: md5:b0c9680adf32d394aefc2b24e3a5937e
        member: newstest2011-src.en.sgm
        copy_differs: true
      fr:
        path: large/newstest2011.fr.gz
        url: https://statmt.org/wmt11/test.tgz # not tried
        checksum: md5:b0c9680adf32d394aefc2b24e3a5937e
        member: newstest2011-src.fr.sgm
        copy_differs: true

  # Multi30k image captions: Elliott, Frank, Sima'an, Specia; for non-commercial research.
  multi30k-train:
    description: 29,000 pairs.
    files:
      de:
        path: multi30k/train.de.gz
        url: https://raw.githubusercontent.com/multi30k/dataset/a3d2e0d/data/task1/raw/train.de.gz # not tried
        checksum: md5:81ff90b99829c0cd4b1b587d394afd39
      en:
        path: multi30k/train.en.gz
        url: https://raw.githubusercontent.com/multi30k/dataset/a3d2e0d/data/task1/raw/train.en.gz # not tried
        checksum: md5:0065d13af80720a55ca8153d126e6627

  multi30k-val:
    description: 1,014 pairs.
    files:
      de:
        path: multi30k/val.de.gz
        url: https://raw.githubusercontent.com/multi30k/dataset/a3d2e0d/data/task1/raw/val.de.gz # not tried
        checksum: md5:6e0e229eb049e3fc99a1ef02fb2d5f91
      en:
        path: multi30k/val.en.gz
        url: https://raw.githubusercontent.com/multi30k/dataset/a3d2e0d/data/task1/raw/val.en.gz # not tried
        checksum: md5:2b69aa9253948ac9f67e94917272dd40

  multi30k-test2016:
    description: 1,000 pairs.
    files:
      de:
        path: multi30k/test_2016_flickr.de.gz
        url: https://raw.githubusercontent.com/multi30k/dataset/a3d2e0d/data/task1/raw/test_2016_flickr.de.gz # not tried
        checksum: md5:efd67d314d98489b716b145475101932
      en:
        path: multi30k/test_2016_flickr.en.gz
        url: https://raw.githubusercontent.com/multi30k/dataset/a3d2e0d/data/task1/raw/test_2016_flickr.en.gz # not tried
        checksum: md5:ff2c0fcb4893a13bd73414306bc250ae

  europarl100:
    description: >-
      The text of Ergun Biçici's 100 word-aligned Europarl pairs; their links are in
      gold-alignments/europarl100.align. No address is known.
    tokenised: true
    cased: false
    files:
      de: gold-alignments/europarl100.de
      en: gold-alignments/europarl100.en

  # The Ding dictionary (Frank Richter; GPL 2 or later), from Debian's package trans-de-en.
  ding-train:
    description: Seven eighths of its example sentences.
    format: ding
    languages: [de, en]
    file:
      path: /usr/share/trans/de-en
      member: train
      if_missing: &ding_package Install it with `sudo apt install trans-de-en`.

  ding-dev:
    description: A sixteenth of them.
    format: ding
    languages: [de, en]
    file:
      path: /usr/share/trans/de-en
      member: dev
      if_missing: *ding_package

  ding-test:
    description: Another sixteenth.
    format: ding
    languages: [de, en]
    file:
      path: /usr/share/trans/de-en
      member: test
      if_missing: *ding_package

  ding-entries:
    description: Its words and phrases.
    format: ding
    languages: [de, en]
    file:
      path: /usr/share/trans/de-en
      member: entries
      if_missing: *ding_package

  # Synthetic text. The paths are relative to the folder that `smtflow demo-corpus` writes.
  demo-train:
    description: Synthetic in-domain training text.
    files:
      de: train.de
      en: train.en

  demo-general:
    description: A synthetic general pool, with some in-domain pairs.
    files:
      de: general.de
      en: general.en

  demo-dev:
    description: A synthetic dev set.
    files:
      de: dev.de
      en: dev.en

  demo-test:
    description: A synthetic test set.
    files:
      de: test.de
      en: test.en

  demo-gold:
    description: Synthetic tokenised text whose links are in gold.align.
    tokenised: true
    files:
      de: gold.de
      en: gold.en

treebanks:
  en-gum:
    description: >-
      GUM's Penn brackets, which are parser output from gold tags (Zeldes and Georgetown students).
      The licence varies by genre; see the corpus's LICENSE file.
    language: en
    exclude: ["GUM_reddit_*"] # Their words are masked.
    files:
      - path: treebanks/en-gum/const.tgz
        url: https://github.com/amir-zeldes/gum/archive/72ce5ac14978a324c2fd18d49484e65292cbe316.zip # not tried
        member: const/*.ptb
        copy_differs: true

  en-ewt:
    description: >-
      UD English Web Treebank (Silveira, Dozat, Manning and others); CC BY-SA 4.0.
    language: en
    files:
      - path: treebanks/en-ewt/en_ewt-ud-train.conllu.gz
        url: https://raw.githubusercontent.com/UniversalDependencies/UD_English-EWT/r2.10/en_ewt-ud-train.conllu # not tried
        copy_differs: true
      - path: treebanks/en-ewt/en_ewt-ud-dev.conllu.gz
        url: https://raw.githubusercontent.com/UniversalDependencies/UD_English-EWT/r2.10/en_ewt-ud-dev.conllu # not tried
        copy_differs: true
      - path: treebanks/en-ewt/en_ewt-ud-test.conllu.gz
        url: https://raw.githubusercontent.com/UniversalDependencies/UD_English-EWT/r2.10/en_ewt-ud-test.conllu # not tried
        copy_differs: true

  de-pcc:
    description: >-
      Potsdam Commentary Corpus 2.2, in TIGER-XML (Stede, Bourgonje, Neumann); CC BY-NC-SA 4.0.
    language: de
    files:
      - path: treebanks/de-pcc/syntax.tgz
        url: https://angcl.ling.uni-potsdam.de/resources/pcc2.2.zip # not tried
        member: syntax/*.xml
        copy_differs: true

  de-gsd:
    description: >-
      The dev and test parts of UD German GSD (Universal Dependencies contributors; see its LICENSE.txt).
      The local copy holds only their reviews.
    language: de
    files:
      - path: treebanks/de-gsd/de_gsd-ud-dev.reviews.conllu.gz
        url: https://raw.githubusercontent.com/UniversalDependencies/UD_German-GSD/r2.10/de_gsd-ud-dev.conllu # not tried
        copy_differs: true
      - path: treebanks/de-gsd/de_gsd-ud-test.reviews.conllu.gz
        url: https://raw.githubusercontent.com/UniversalDependencies/UD_German-GSD/r2.10/de_gsd-ud-test.conllu # not tried
        copy_differs: true

  de-lit:
    description: >-
      UD German LIT (Universal Dependencies contributors; see its LICENSE.txt).
    language: de
    files:
      - path: treebanks/de-lit/de_lit-ud-test.conllu.gz
        url: https://raw.githubusercontent.com/UniversalDependencies/UD_German-LIT/r2.10/de_lit-ud-test.conllu # not tried
        copy_differs: true

  de-hdt:
    description: >-
      The dev and test parts of UD German HDT (Universal Dependencies contributors; see its LICENSE.txt).
      The local copy holds only 1,612 sentences that its validator flagged.
    language: de
    files:
      - path: treebanks/de-hdt/de_hdt-dev.flagged.conllu.gz
        url: https://raw.githubusercontent.com/UniversalDependencies/UD_German-HDT/r2.10/de_hdt-ud-dev.conllu # not tried
        copy_differs: true
      - path: treebanks/de-hdt/de_hdt-test.flagged.conllu.gz
        url: https://raw.githubusercontent.com/UniversalDependencies/UD_German-HDT/r2.10/de_hdt-ud-test.conllu # not tried
        copy_differs: true

  # Licensed, so never downloaded; config/licensed.yaml puts them to use.
  wsj:
    description: The Wall Street Journal part of the Penn Treebank (LDC), as a folder of .mrg files.
    language: en
    files:
      - path: treebanks/wsj

  tiger:
    description: The TIGER corpus (University of Stuttgart), in TIGER-XML.
    language: de
    files:
      - path: treebanks/tiger.xml

  demo-de:
    description: >-
      Synthetic trees, in the folder that `smtflow demo-corpus` writes.
    language: de
    files:
      - path: treebank.de.ptb

  demo-en:
    description: >-
      Synthetic trees, in the folder that `smtflow demo-corpus` writes.
    language: en
    files:
      - path: treebank.en.ptb
