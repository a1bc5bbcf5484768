"""What other systems call our columns and settings."""

# Other names for each column and setting. Case, spacing, units and words such as "average" or
# "per unit" need no entry. Where either of two columns would do, the one listed first is taken.
SPELLINGS = {
    "component": "SKU, Material, Part, Item, Article, Stock code, Product, PN, P/N, NSN, MATNR, "
        "Artikel, Artikelnummer, Materialnummer, Référence, Código, Artículo, Code, ID, "
        "Spare part, Name, Description, Item description, Material description, "
        "Product description, Row labels",
    "unit_price": "Price, Cost price, Unit cost, Cost, Purchase price, Purchase cost, Buy price, "
        "Buying price, Standard cost, Standard price, Std cost, Std price, Moving average price, "
        "Moving price, Landed cost, Net price, Part cost, Material cost, Product cost, Unit value, "
        "Preis, Einkaufspreis, Stückpreis, Prix, Prix unitaire, Prix d'achat, "
        "Coût unitaire, Precio, Prijs",
    "demand": "Usage, Consumption, Sales, Issues, Units sold, Demand rate, Usage rate, Bedarf, "
        "Verbrauch, Demande, Demanda",
    "lead_time": "LT, L/T, Delivery time, Planned delivery time, Supplier lead time, "
        "Vendor lead time, Purchase lead time, Procurement lead time, Replenishment lead time, "
        "Replenishment time, Delivery lead time, Order lead time, Lieferzeit, "
        "Wiederbeschaffungszeit, Planlieferzeit, Planned deliv time, Délai, Délai de livraison, "
        "Levertijd",
    "order_cost": "Ordering cost, Fixed cost, Fixed order cost, Fixed ordering cost, "
        "Cost per order, Setup cost, Reorder cost, Replenishment cost, Bestellkosten",
    "holding_rate": "Carrying rate, Holding cost rate, Carrying cost rate, Carrying charge, "
        "Inventory holding rate, Inventory carrying rate",
    "fill_rate_target": "Target fill rate, Fill rate",
    "shortage_cost": "Stockout cost, Backorder cost, Penalty cost, Shortage penalty, "
        "Stockout penalty, Lost sale cost, Fehlmengenkosten",
    "cycle_service_target": "Cycle service level, Cycle service, Cycle service level target, "
        "Target cycle service, Target cycle service level, CSL, Service level, "
        "Service level target, Target service level",
    "distribution": "Demand distribution",
    "minimum_order": "MOQ, Minimum order quantity, Min order, Min order quantity, Min order size, "
        "Minimum order size, Minimum lot size, Min lot size, Mindestbestellmenge",
    "pack_size": "Order multiple, Pack quantity, Pack qty, Case pack, Case size, Units per pack, "
        "Units per case, Rounding value, Lot multiple, Package size",
    "space_per_unit": "Space, Unit volume, Volume per unit, Cube, Unit space, Storage space",
    "current_order_quantity": "Current order qty, Current Q, Current lot size, Order quantity, "
        "Order qty, Reorder quantity, Reorder qty, ROQ",
    "current_reorder_point": "Current ROP, Current r, Current reorder level, Reorder point, "
        "Reorder level, ROP",
    "role": "Component role",
    "family": "Product family, Component family",
    "annual_demand": "Yearly demand, Annual usage, Yearly usage, Annual consumption, "
        "Annual volume, Jahresbedarf",
    "holding_cost": "Carrying cost, Inventory cost, Inventory holding cost, "
        "Inventory carrying cost, Storage cost, Stock holding cost, Lagerkosten",
    "lead_time_demand": "mu, LTD, LT demand, Demand during lead time, Demand over lead time, "
        "Demand in lead time",
    "lead_time_demand_sd": "sigma",
    "correlation": "rho, Correlation coefficient, Corr",
    "service_cost": "kappa",
    "review_period": "Review interval, Review cycle, Review time, Order interval, Order cycle, "
        "Ordering interval, Reorder interval, Reorder cycle, Bestellrhythmus",
    "maximum_stock": "Max stock, Maximum stock level, Max stock level, Maximum inventory, "
        "Max inventory, Storage capacity, Shelf capacity, Höchstbestand, Maximalbestand",
    "shelf_life": "Total shelf life, Product life, Haltbarkeit, Gesamthaltbarkeit",
    "status": "Item status, Product status, Part status, SKU status, Material status, "
        "Article status, Life cycle, Life cycle status, Discontinued, Is discontinued, Obsolete, "
        "Inactive, Is inactive, Blocked, Disabled, Archived, "
        "Active, Is active, Active status, Enabled, "
        "Statut, Estado",
    "location": "Store, Warehouse, Plant, Site, Branch, Depot, Shop, Outlet, Facility, DC, "
        "Distribution centre, Distribution center, Stock location, Inventory location, "
        "Warehouse location, Store location, Storage location, Loc, Whse, WERKS, Werk, Lager, "
        "Lagerort, Filiale, Standort, Entrepôt, Magasin, Almacén, Tienda, Magazijn",
    "supplier": "Vendor, Preferred supplier, Preferred vendor, Default supplier, Default vendor, "
        "Primary supplier, Primary vendor, Main supplier, Main vendor, Lieferant, Fournisseur, "
        "Proveedor, Fornitore, Leverancier",
    "minimum_order_value": "Min order value, MOV, Minimum order amount, Min order amount, "
        "Minimum spend, Min spend, Minimum purchase amount, Mindestbestellwert",
    "on_hand": "Stock on hand, Inventory on hand, On hand stock, On hand inventory, QOH, SOH, "
        "Current stock, Current inventory, Closing stock, Closing inventory, End inventory, "
        "Ending inventory, Physical stock, Physical inventory, Unrestricted stock, Unrestricted, "
        "Stock level, Inventory level, Stock balance, Stock, Inventory, In stock, "
        "Variant inventory qty, Available stock, Stock available, Available, LABST, Bestand, "
        "Lagerbestand, Stock actuel, Existencias, Voorraad, Vorrätige Menge, "
        "Quantité en stock, Cantidad a mano, Quantità in possesso, Giacenza",
    "on_order": "On purchase order, On purch order, On PO, Open PO, Open purchase orders, "
        "Stock on order, Incoming, Incoming stock, Inbound, In transit, Due in, Bestellbestand",
    "backorders": "Backorder, Backordered, On backorder, Backlog, Rückstand",
    "current_minimum": "Current min, Min, Minimum, Min stock, Minimum stock, Min level, "
        "Minimum level, Min stock level, Minimum stock level, Min inventory, Minimum inventory, "
        "Product min qty, Reorder pt min, Mindestbestand",
    "current_maximum": "Current max, Max, Maximum, Max level, Maximum level, Order up to, "
        "Order up to level, Preferred stock level, Product max qty",
    "budget": "Budget limit, Total budget, Inventory budget, Stock budget",
    "confidence": "gamma, Confidence level, Budget confidence",
    "overall_fill_rate": "Overall fill rate target, Aggregate fill rate",
    "lead_time_unit": "Lead time units",
    "period": "Demand period, History period",
    "min_safety_factor": "Minimum safety factor",
    "tolerance": "epsilon",
    "today": "Planning date, Plan date",
    "demand_variability": "Demand CV, Coefficient of variation",
}  # fmt: skip

# Names that count only where the values fit, and no other column has one of the names above.
FALLBACK_SPELLINGS = {
    "component": "Internal reference, Default code, Variant SKU, Inventory ID, Stock item, "
        "Inventory item, Stock no, Stock number, Lineitem SKU, Lineitem name, "
        "Product/Service, Product/Service name, Product/Service full name, Product variant, "
        "Product template, Product title, Interne Referenz, Produkt, Produktvorlage, "
        "Référence interne, Produit, Referencia interna, Producto, Riferimento interno, Prodotto, "
        "Articolo, Codice, Artikelcode, Produto, No",
    "unit_price": "Valuation rate, Last purchase rate, Purchase rate, Last direct cost, "
        "Direct unit cost, Supplier price, Vendor price, Last purchase price, Last cost, "
        "Price each, Cost each, Item price, Item cost, Costo, Coste, Coût, Kosten, Kostprijs, "
        "Custo, Prezzo di acquisto, Precio de compra, Inkoopprijs",
    "demand": "Forecast, Demand forecast, Forecast demand, Forecasted demand, Sales forecast, "
        "Forecast sales, Forecast usage, Fcst, Prognose",
    "lead_time": "Lead time calculation, PLIFZ, Tage bis Auslieferung, Tempo di consegna, "
        "Plazo de entrega, Tiempo de entrega",
    "pack_size": "Multiple quantity, Qty multiple, Quantity multiple, Multiple, Order increment, "
        "Reorder multiple, Purchase multiple",
    "minimum_order": "Minimum purchase quantity, Min purchase qty",
    "current_reorder_point": "Reorder pt, Meldebestand",
}  # fmt: skip
