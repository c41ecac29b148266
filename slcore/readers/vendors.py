"""What column names mean. A new name goes into a line of VOCABULARY."""

from enum import Enum


class Role(Enum):
    """What a column holds."""

    DATE = "date"
    TICKER = "ticker"
    ID = "a code that may change"
    PERMANENT = "a code that outlives the ticker"
    ISSUE = "which of a company's securities"
    CLASS = "share class or market segment"
    NAME = "company name"
    SECTOR = "sector"
    INDUSTRY = "industry"
    ADJUSTED = "adjusted close"
    CLOSE = "close"
    SIGNED = "close, or minus the midpoint of bid and ask, or 0 for none"
    PRICE = "price"
    RETURN = "return"
    DELISTING = "the return from the last price to what holders were left with"
    DIVISOR = "the price over this is adjusted"
    MULTIPLIER = "the price times this is adjusted"
    FACTOR = "an adjustment that may multiply or divide"
    QUOTE = "another price of the day"
    COUNT = "not a price"


# Case, accents and punctuation do not count, and the best name comes first. A name ending in * is a prefix,
# and one in brackets follows a ticker, as in AAPL(RI). Lines without a vendor hold everyday words.
VOCABULARY = [
    ("", Role.DATE, "date dates datetime tradedate tradingdate pricedate asof asofdate observationdate timestamp"),
    ("", Role.DATE, "time day month week period dt datum fecha data tarih dato 日期 交易日期 日付 날짜 일자 дата"),
    ("", Role.TICKER, "ticker tickers symbol symbols tickersymbol stocksymbol sym symb tic ric stock stocks security"),
    ("", Role.TICKER, "instrument asset tscode symbole simbolo тикер 代码 股票代码 銘柄 銘柄コード 종목코드"),
    ("", Role.PERMANENT, "permno gvkey figi stockcode securityid stockid assetid secid conid permid"),
    ("", Role.ID, "isin cusip sedol wkn code securitycode securitiescode"),
    ("", Role.NAME, "name company companyname securityname stockname shortname longname 名称"),
    ("", Role.ID, "series variable id permco cik rowid row no nr unnamed0"),
    ("", Role.CLASS, "shareclass class"),
    ("", Role.SECTOR, "sector gicssector sectorname gicssectorname"),
    ("", Role.INDUSTRY, "industry gicssubindustry subindustry gicsindustry industryname gicsindustryname"),
    ("", Role.ADJUSTED, "adjclose adjustedclose closeadj closeadjusted adjusted adjprice adjustedprice adjclosing"),
    ("", Role.ADJUSTED, "adjustedcloseprice adjcloseprice adjustedclosingprice priceadjusted adjprc prcadj"),
    ("", Role.ADJUSTED, "adjustmentclose totalreturnindex 調整後終値 수정종가"),
    ("", Role.CLOSE, "close closelast closeprice closingprice closing priceclose schluss schlusskurs cloture cierre"),
    ("", Role.CLOSE, "chiusura fechamento slot slotkoers zamkniecie kapanis закрытие 收盘 收盘价 收盤價 終値 종가"),
    ("", Role.PRICE, "price prices last lastprice nav value settle kurs zuletzt dernier cours prix ultimo precio"),
    ("", Role.PRICE, "preco prezzo koers цена"),
    ("", Role.RETURN, "totalreturn return returns dailyreturn dailyreturns monthlyreturn simplereturn logreturn"),
    ("", Role.RETURN, "logreturns logret pctreturn returnpct percentreturn rendite"),
    ("", Role.FACTOR, "adjfactor adjustmentfactor adjustfactor cumfactor splitfactor splitratio splitcoefficient"),
    ("", Role.FACTOR, "stocksplits splits 复权因子"),
    ("", Role.QUOTE, "open high low openprice highprice lowprice adjopen adjhigh adjlow bid ask vwap prevclose"),
    ("", Role.QUOTE, "previousclose erster eroffnung hoch tief ouverture ouv haut bas plushaut plusbas apertura"),
    ("", Role.QUOTE, "abertura maximo minimo maxima minima massimo otwarcie najwyzszy najnizszy открытие макс мин"),
    ("", Role.QUOTE, "开盘 开盘价 最高 最高价 最低 最低价 始値 高値 安値 시가 고가 저가"),
    ("", Role.COUNT, "volume vol adjvolume totalvolume tradingvolume volumen volumi wolumen stuecke stucke umsatz"),
    ("", Role.COUNT, "turnover trades transactions shares sharesoutstanding marketcap openint openinterest dividend"),
    ("", Role.COUNT, "dividends dividendamount exdividend divcash capitalgains change chg pctchange changepct"),
    ("", Role.COUNT, "changepercent repaired year quarter weekday hour minute объем 成交量 成交额 出来高 거래량"),
    ("CRSP", Role.DATE, "dlycaldt mthcaldt caldt yyyymmdd yyyymm namesdate"),
    ("CRSP", Role.PERMANENT, "lpermno kypermno"),
    ("CRSP", Role.TICKER, "htick tsymbol tradingsymbol"),
    ("CRSP", Role.ID, "ncusip hdrcusip cusip9 lpermco"),
    ("CRSP", Role.CLASS, "shrcls"),
    ("CRSP", Role.NAME, "comnam issuernm securitynm"),
    ("CRSP", Role.SIGNED, "prc dlyprc mthprc priceorbidaskaverage"),
    ("CRSP", Role.PRICE, "dlyclose altprc"),
    ("CRSP", Role.RETURN, "ret dlyret mthret retx dlyretx mthretx"),
    ("CRSP", Role.DELISTING, "dlret delret delistingreturn dlretx delistingreturnwithoutdividends"),
    ("CRSP", Role.DIVISOR, "cfacpr dlycumfacpr mthcumfacpr cumulativefactortoadjustprice*"),
    ("CRSP", Role.QUOTE, "openprc bidlo askhi dlyopen dlyhigh dlylow dlybid dlyask dlyprevprc mthprevprc"),
    ("CRSP", Role.COUNT, "shrout shrcd exchcd siccd hsiccd cfacshr facpr facshr divamt dlstcd numtrd dlyvol"),
    ("CRSP", Role.COUNT, "dlycap mthvol mthcap dlyfacprc dlycumfacshr dlprc dlamt deldtprc deldivamt"),
    ("Compustat", Role.DATE, "datadate datadatedailyprices datadatesecuritymonthly"),
    ("Compustat", Role.PERMANENT, "globalcompanykey"),
    ("Compustat", Role.ISSUE, "iid liid issueid*"),
    ("Compustat", Role.NAME, "conm conml"),
    ("Compustat", Role.SECTOR, "gsector"),
    ("Compustat", Role.CLOSE, "prccd prccm prccq priceclosedaily priceclosemonthly"),
    ("Compustat", Role.RETURN, "trt1m"),
    ("Compustat", Role.DIVISOR, "ajexdi ajexm ajexq adjustmentfactorissue*"),
    ("Compustat", Role.MULTIPLIER, "trfd trfm dailytotalreturnfactor monthlytotalreturnfactor"),
    ("Compustat", Role.QUOTE, "prcod prchd prcld prchm prclm"),
    ("Compustat", Role.COUNT, "cshoc cshtrd cshtrm cshoq prcstd exchg qunit"),
    ("CSMAR", Role.DATE, "trddt trdmnt 交易月份"),
    ("CSMAR", Role.PERMANENT, "stkcd 证券代码"),
    ("CSMAR", Role.NAME, "stknme 证券简称"),
    ("CSMAR", Role.ADJUSTED, "adjprcwd adjprcnd 考虑现金红利再投资的收盘价的可比价格"),
    ("CSMAR", Role.CLOSE, "clsprc mclsprc 日收盘价 月收盘价"),
    ("CSMAR", Role.RETURN, "dretwd mretwd dretnd mretnd 考虑现金红利再投资的日个股回报率"),
    ("CSMAR", Role.QUOTE, "opnprc hiprc loprc mopnprc precloseprice"),
    ("CSMAR", Role.COUNT, "dnshrtrd dnvaltrd dsmvosd dsmvtll markettype trdsta"),
    ("Datastream", Role.DATE, "marketdate"),
    ("Datastream", Role.PERMANENT, "infocode dscode"),
    ("Datastream", Role.NAME, "dsqtname dssecname"),
    ("Datastream", Role.ADJUSTED, "ri (ri) totreturnind"),
    ("Datastream", Role.CLOSE, "(p) (p#s) (p#t)"),
    ("Datastream", Role.PRICE, "(pi) (up)"),
    ("Datastream", Role.FACTOR, "cumadjfactor"),
    ("Datastream", Role.QUOTE, "(po) (ph) (pl) (pa) (pb)"),
    ("Datastream", Role.COUNT, "(mv) (vo) (va) (nosh) (dy) (pe) (af) (mtbv) marketvalue turnoverbyvolume numshrs"),
    ("Bloomberg", Role.ADJUSTED, "totreturnindexgrossdvds totreturnindexnetdvds"),
    ("Bloomberg", Role.CLOSE, "pxlast"),
    ("Bloomberg", Role.RETURN, "daytodaytotreturngrossdvds"),
    ("Bloomberg", Role.QUOTE, "pxopen pxhigh pxlow pxbid pxask pxmid"),
    ("Bloomberg", Role.COUNT, "pxvolume curmktcap smavg"),
    ("Refinitiv", Role.DATE, "exchangedate calcdate"),
    ("Refinitiv", Role.NAME, "companycommonname"),
    ("Refinitiv", Role.SECTOR, "trbceconomicsectorname"),
    ("Refinitiv", Role.CLOSE, "trpriceclose trcloseprice trdprc1 tradeclose"),
    ("Refinitiv", Role.RETURN, "trtotalreturn trtotalreturn1d dailytotalreturn"),
    ("Refinitiv", Role.QUOTE, "high1 low1 priceopen pricehigh pricelow"),
    ("Refinitiv", Role.COUNT, "acvoluns companymarketcap"),
    ("Economatica", Role.TICKER, "ativo"),
    ("Economatica", Role.ADJUSTED, "fechamentoajust*"),
    ("Economatica", Role.CLOSE, "fechamentonaoaj*"),
    ("Economatica", Role.RETURN, "retornodofechamento*"),
    ("NSE and BSE", Role.DATE, "traddt date1"),
    ("NSE and BSE", Role.TICKER, "tckrsymb"),
    ("NSE and BSE", Role.PERMANENT, "sccode"),
    ("NSE and BSE", Role.CLASS, "sctysrs"),
    ("NSE and BSE", Role.NAME, "fininstrmnm scname"),
    ("NSE and BSE", Role.CLOSE, "clspric"),
    ("NSE and BSE", Role.QUOTE, "opnpric hghpric lwpric lastpric prvsclsgpric sttlmpric avgprice"),
    ("NSE and BSE", Role.COUNT, "tottrdqty tottrdval totaltrades ttltradgvol ttltrfval ttltrdqnty notrades noofshrs"),
    ("Binance", Role.DATE, "opentime"),
    ("Binance", Role.COUNT, "closetime quotevolume quoteassetvolume numberoftrades takerbuy*"),
]

INITIALS = {
    "o": "Open", "h": "High", "l": "Low", "c": "Close", "v": "Volume", "vw": "VWAP", "n": "Trades",
    "t": "Timestamp", "d": "Date", "s": "Status", "otc": "Market",
}  # fmt: skip
"""The fields of a bar as web services abbreviate them."""
SIX_DIGITS = ("gvkey", "stkcd", "证券代码")
"""Codes whose leading zeros a spreadsheet or Stata may have dropped."""
NO_RETURN = (-44.0, -55.0, -66.0, -77.0, -88.0, -99.0)
"""CRSP's reasons for a missing return. SAS writes them as letters."""
WITH_DELISTING = ("mthret", "mthretx")
"""The returns of longer periods that CRSP has compounded with any delisting return."""
ZERO_IS_NO_PRICE = ("CRSP", "NSE and BSE")
"""The vendors that write 0 in their columns of prices where they have none."""
FACTORS = ("Mkt-RF", "HML", "Mom", "ST_Rev", "LT_Rev", "R_MKT")
"""Series of Kenneth French's library and of global-q.org, whose returns are simple."""
FILE_NAMES = (
    r"(.+)-\d+(?:mo|[smhdw])-\d{4}-\d\d(?:-\d\d)?",  # Binance
    r"Quote-Equity-(.+)-[A-Z][A-Z\d]-[\d-]{10}-to-[\d-]{10}(?: ?\(\d+\))?",  # NSE
)
"""The names of files that hold one period of one series, with its ticker as the group."""
SEGMENTS = ("series", "sctysrs")
EQUITY_SERIES = ("EQ", "BE", "BZ", "SM", "ST", "SZ")
"""The segments between which a share moves at the NSE. The others are bonds, warrants and block deals."""
GICS_SECTORS = {
    "10": "Energy", "15": "Materials", "20": "Industrials", "25": "Consumer Discretionary", "30": "Consumer Staples",
    "35": "Health Care", "40": "Financials", "45": "Information Technology", "50": "Communication Services",
    "55": "Utilities", "60": "Real Estate",
}  # fmt: skip
