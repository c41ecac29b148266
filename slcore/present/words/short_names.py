"""Names as short as a chart needs them, in the market's own abbreviations."""

import re

_LEGAL_FORM = re.compile(
    r"(,? (Inc|Incorporated|Corp|Corporation|Co|Company|Companies|plc|Ltd|Holdings|Group|&)\.?| \(.*\))+$"
)
_LONGEST_NAME = 22
_LONGEST_ROW = 20
_LONGEST_NARROW_ROW = 10
_SECTORS = {  # each in a wide chart, and in a narrow one
    "Communication Services": ("Communications", "Comms"),
    "Consumer Discretionary": ("Discretionary", "Discret."),
    "Consumer Staples": ("Staples", "Staples"),
    "Health Care": ("Health Care", "Health"),
    "Information Technology": ("Technology", "Tech"),
    "Real Estate": ("Real Estate", "Real Est."),
    "Industrials": ("Industrials", "Industrials"),
}
_INDUSTRIES = {
    "Agricultural & Farm Machinery": "Farm Machinery",
    "Agricultural Products & Services": "Agribusiness",
    "Air Freight & Logistics": "Air Freight",
    "Apparel, Accessories & Luxury Goods": "Apparel & Luxury",
    "Asset Management & Custody Banks": "Asset Managers",
    "Automobile Manufacturers": "Automakers",
    "Automotive Parts & Equipment": "Auto Parts",
    "Cargo Ground Transportation": "Trucking",
    "Coal & Consumable Fuels": "Coal",
    "Commercial & Residential Mortgage Finance": "Mortgage Finance",
    "Communications Equipment": "Networking",
    "Computer & Electronics Retail": "Electronics Retail",
    "Construction & Engineering": "E&C",
    "Construction Machinery & Heavy Transportation Equipment": "Heavy Machinery",
    "Consumer Staples Merchandise Retail": "Staples Retail",
    "Data Processing & Outsourced Services": "Data Processing",
    "Diversified Capital Markets": "Capital Markets",
    "Diversified Financial Services": "Financial Services",
    "Diversified Metals & Mining": "Miners",
    "Diversified Support Services": "Support Services",
    "Electrical Components & Equipment": "Electricals",
    "Electronic Equipment & Instruments": "Instruments",
    "Electronic Manufacturing Services": "EMS",
    "Environmental & Facilities Services": "Waste Services",
    "Fertilizers & Agricultural Chemicals": "Fertilizers",
    "Financial Exchanges & Data": "Exchanges & Data",
    "Health Care Distributors": "Drug Distributors",
    "Health Care Equipment": "Medtech",
    "Health Care Facilities": "Hospitals",
    "Heavy Electrical Equipment": "Power Equipment",
    "Home Improvement Retail": "Home Improvement",
    "Hotels, Resorts & Cruise Lines": "Hotels & Cruises",
    "Housewares & Specialties": "Housewares",
    "Human Resource & Employment Services": "HR Services",
    "IT Consulting & Other Services": "IT Services",
    "Independent Power Producers & Energy Traders": "Power Producers",
    "Industrial Conglomerates": "Conglomerates",
    "Industrial Machinery & Supplies & Components": "Machinery",
    "Integrated Telecommunication Services": "Telecoms",
    "Interactive Home Entertainment": "Video Games",
    "Interactive Media & Services": "Internet Media",
    "Internet Services & Infrastructure": "Internet Services",
    "Investment Banking & Brokerage": "Brokers",
    "Life & Health Insurance": "Life Insurance",
    "Life Sciences Tools & Services": "Life Science Tools",
    "Managed Health Care": "Managed Care",
    "Metal, Glass & Plastic Containers": "Containers",
    "Motorcycle Manufacturers": "Motorcycles",
    "Multi-Family Residential REITs": "Apartment REITs",
    "Office Services & Supplies": "Office Supplies",
    "Oil & Gas Equipment & Services": "Oil Services",
    "Oil & Gas Exploration & Production": "Oil & Gas E&P",
    "Oil & Gas Refining & Marketing": "Refiners",
    "Oil & Gas Storage & Transportation": "Midstream",
    "Other Specialized REITs": "Specialized REITs",
    "Packaged Foods & Meats": "Packaged Foods",
    "Paper & Plastic Packaging Products & Materials": "Packaging",
    "Passenger Airlines": "Airlines",
    "Passenger Ground Transportation": "Ground Transport",
    "Property & Casualty Insurance": "P&C Insurance",
    "Real Estate Development": "Developers",
    "Research & Consulting Services": "Consulting",
    "Security & Alarm Services": "Security Services",
    "Semiconductor Materials & Equipment": "Semi Equipment",
    "Semiconductors": "Semis",
    "Single-Family Residential REITs": "Single-Family REITs",
    "Soft Drinks & Non-alcoholic Beverages": "Soft Drinks",
    "Specialized Consumer Services": "Consumer Services",
    "Technology Distributors": "Tech Distributors",
    "Technology Hardware, Storage & Peripherals": "Tech Hardware",
    "Trading Companies & Distributors": "Distributors",
    "Transaction & Payment Processing Services": "Payments",
    "Wireless Telecommunication Services": "Wireless",
}


def _whole_words(name: str, letters: int) -> str:
    """Keep as many of a name's first words as fit in that many letters."""
    if len(name) <= letters:
        return name
    head = name[: letters + 1].rpartition(" ")[0].rstrip(" ,&-")
    return head.removesuffix(" of").removesuffix(" and") or f"{name[: letters - 1]}…"


def without_legal_form(name: str) -> str:
    """Write a company's name as people do, with no Inc. and no share class."""
    return _LEGAL_FORM.sub("", name)


def short_company(name: str) -> str:
    """Shorten a company's name, and drop its legal form."""
    return _whole_words(without_legal_form(name), _LONGEST_NAME)


def short_sector(name: str, narrow: bool = False) -> str:
    """Shorten the name of a sector, or of a cluster of stocks."""
    if name in _SECTORS:
        return _SECTORS[name][narrow]
    return _whole_words(name, _LONGEST_NARROW_ROW if narrow else _LONGEST_ROW)


def short_event(name: str) -> str:
    """Shorten an event's name, which is an industry, a sector, a company or a few tickers."""
    return short_sector(name) if name in _SECTORS else _INDUSTRIES.get(name) or short_company(name)
