#include <array>
#include <stdexcept>

#include "input/fields/fields.hpp"
#include "text.hpp"
#include "unicode.hpp"

namespace cli {
namespace {

// Word order, case, punctuation, units and the variants in fields.cpp play no part in a match.
constexpr std::array<Field, 48> kFields = {{
    {"product",
     "product id|product code|product number|sku|sku id|sku code|item|item id|item code|item "
     "number|article|part number|material",
     "product name|item name", 0,
     "stock code|stock number|material number|material code|material id|part|part id|part "
     "code|article number|article code|article id|sku number|artikel|artikelnummer|artikel "
     "number|art number|materialnummer|produkt|producto|articulo|codigo producto|codigo "
     "articulo|referencia|produit|code article|code produit|reference article|reference "
     "produit|ean|gtin|upc|barcode|variant sku|codigo|item description|product "
     "description|lineitem sku|lineitem name|order lines product|product variant|product variant "
     "sku|product title|internal reference|matnr|produto|codigo produto|artigo|row "
     "labels|zeilenbeschriftungen|etiquetas fila|etiquettes lignes|rotulos linha"},
    {"warehouse", "warehouse id|warehouse code|depot|dc|distribution centre|distribution center",
     "warehouse name|location|site|facility|store|branch", 0,
     "plant|plant code|location code|location id|site id|site code|store id|store number|store "
     "code|branch "
     "code|whs|whse|werk|lager|filiale|standort|almacen|bodega|centro|sucursal|tienda|entrepot|"
     "magasin|werks|plnt|armazem|deposito|loja|filial|storage location|lagerort|sloc|stor "
     "loc|name"},
    {"site", "site id|site code|warehouse|facility|depot|current site|current warehouse",
     "site name|location|city|name|id|index", 0,
     "plant|standort|lager|werk|almacen|bodega|sitio|entrepot"},
    {"customer", "customer id|customer code|client|retailer",
     "customer name|store|city|name|id|index", 0,
     "customer number|account|ship to|sold to|kunde|kundennummer|cliente"},
    {"demand_mean", "demand|demand rate|sales|mean sales|usage|forecast", "mean", -1,
     "bedarf|nachfrage|absatz|verbrauch|demanda|demanda media|consumo|demande|demande "
     "moyenne|consommation|consumption|procura|vendas"},
    {"demand_sd", "sd|sales sd", "", -0.5,
     "standardabweichung|standardabweichung bedarf|desviacion|desviacion estandar|desviacion "
     "tipica|desviacion demanda|ecart type|ecart type demande|desvio padrao|desvio padrao demanda"},
    {"lead_time", "mean lead time|replenishment time|delivery time", "", 1,
     "supplier lead time|vendor lead time|purchase lead time|planned delivery "
     "time|lieferzeit|wiederbeschaffungszeit|planlieferzeit|plazo entrega|tiempo "
     "entrega|plazo|delai|delai livraison|delai approvisionnement|prazo entrega|prazo|tempo "
     "reposicao|planned deliv time|delivery lead time"},
    {"lead_time_sd", "", "", 1},
    {"review_period", "review interval|review time|review cycle", "", 1},
    {"order_cost", "setup cost|fixed order cost", "", 0,
     "bestellkosten|costo pedido|coste pedido|cout commande|cout passation|custo pedido"},
    {"holding_cost", "holding|storage cost|inventory holding cost", "", -1,
     "lagerkosten|lagerhaltungskosten|costo almacenamiento|coste almacenamiento|costo "
     "mantenimiento|cout stockage|cout possession|custo armazenagem|custo manutencao"},
    {"holding_rate", "holding cost rate|holding percent|holding cost percent|holding rate percent",
     "", -1,
     "lagerkostensatz|lagerhaltungskostensatz|tasa mantenimiento|tasa almacenamiento|taux "
     "possession"},
    {"unit_cost", "item cost|purchase cost|purchase price", "", 0,
     "standard cost|cost price|landed cost|mean "
     "cost|einstandspreis|einkaufspreis|stuckkosten|costo unitario|coste unitario|cout "
     "unitaire|prix achat|price|preis|precio|precio unitario|prix|prix unitaire|moving "
     "price|moving mean price|standard price|cost item|lineitem price|custo unitario|preco|preco "
     "unitario"},
    {"penalty_cost",
     "penalty|shortage cost|stockout cost|stock out cost|backorder cost|lost sales cost|shortage "
     "penalty|stockout penalty",
     "", 0, "fehlmengenkosten|costo faltante|coste rotura|cout rupture|custo falta|custo ruptura"},
    {"min_order", "moq|min order quantity|min order size", "", 0,
     "mindestbestellmenge|pedido minimo|quantite minimale|commande min|min lot size|quantidade "
     "minima"},
    {"max_order", "max order quantity|max order size", "", 0},
    {"order_multiple", "pack size|case size|case pack|pack quantity", "", 0,
     "rounding value|rundungswert|multiplo pedido|multiple commande|multiple quantity"},
    {"max_stock", "storage limit", "", 0},
    {"volume",
     "item volume|cube|volume m3|volume m³|volume cbm|volume ft3|volume cu ft|volume l|volume "
     "litres|volume liters",
     "", 0, "m3|m³|cbm|volumen"},
    {"capacity", "", "", -1, "kapazitat|capacidad|capacite"},
    {"must_open", "must stay open|keep open", "", 0},
    {"distribution", "demand distribution", "", 0},
    {"samples", "demand samples|lead time demand samples", "", 0},
    {"fixed_cost", "opening cost|site cost|facility cost", "", -1,
     "fixkosten|costo fijo|coste fijo|cout fixe"},
    {"cost", "transport cost|shipping cost|assignment cost", "", -1,
     "transportkosten|costo transporte|coste transporte|cout transport"},
    {"latitude", "lat", "", 0, "breitengrad|latitud"},
    {"longitude", "lon|long|lng", "", 0, "langengrad|longitud"},
    {"date", "order date|sales date|invoice date|transaction date", "ship date|timestamp|datetime",
     0,
     "posting date|document date|doc date|billing date|created date|created at|shipment "
     "date|shipping date|movement date|delivery "
     "date|datum|belegdatum|buchungsdatum|auftragsdatum|bestelldatum|rechnungsdatum|fecha|fecha "
     "pedido|fecha factura|fecha venta|date commande|date facture|date vente|week start|week "
     "starting|week ending|week commencing|period|periode|periodo|day|tag|dia|jour|year "
     "week|week|kw|woche|semana|semaine|year month|month|monat|mes|mois|quarter|entry date|pstng "
     "date|buch dat|budat|scheduled date|date done|data|data pedido|data venda|data "
     "emissao|trimestre"},
    {"quantity", "order quantity|quantity ordered|quantity sold|sold", "demand|units", 0,
     "quantity shipped|shipped|ordered|sales quantity|invoice quantity|quantity invoiced|billed "
     "quantity|quantity delivered|delivery quantity|issue quantity|quantity issued|demand "
     "quantity|line "
     "quantity|usage|consumption|menge|auftragsmenge|bestellmenge|liefermenge|absatz|verbrauch|"
     "anzahl|cantidad|unidades|cantidad vendida|demanda|quantite|qte|quantite vendue|quantite "
     "commandee|demande|sales|lineitem quantity|order lines quantity|net quantity|net items "
     "sold|quantity entry|quantity un entry|quantity une|quantity done|product uom quantity|sum "
     "quantity|quantidade|qtd|qtde|quantidade vendida|vendas"},
    {"year", "fiscal year|calendar year", "", 0, "jahr|ano|annee|exercice|fy"},
    {"in_stock", "", "", 0},
    {"forecast", "forecast quantity|forecast mean|forecast demand|demand mean", "mean", 0,
     "prediction|predicted|yhat|prognose|prevision|pronostico"},
    {"forecast_sd", "demand sd", "sd", 0},
    {"service_level", "target service level|cycle service level|csl", "", 0,
     "service level percent|target service level percent|servicegrad|nivel servicio|niveau "
     "service"},
    {"fill_rate", "target fill rate", "", 0,
     "fill rate percent|target fill rate percent|lieferbereitschaft|tasa servicio|taux service"},
    {"current_reorder_point", "current rop", "reorder point|rop|reorder level", 0,
     "meldebestand|bestellpunkt|punto pedido|punto reorden|point commande|min quantity|min|min "
     "level|min stock level|min stock"},
    {"current_order_quantity", "current reorder quantity|current lot size",
     "order quantity|reorder quantity|roq", 0,
     "lot size|bestellmenge|losgrosse|cantidad pedido|quantite commande"},
    {"on_hand", "stock on hand|quantity on hand|soh|qoh|current stock", "", 0,
     "stock|inventory|bestand|lagerbestand|existencias|stock actual|stock actuel|stock "
     "disponible|unrestricted|unrestricted use stock|estoque|estoque atual"},
    {"on_order", "quantity on order|stock on order|open order quantity|open orders", "", 0,
     "open po quantity|in transit|bestellbestand|pedidos pendientes|commandes cours"},
    {"current_max", "current max quantity|order up to level|order up to", "", 0,
     "max quantity|max|max level|max stock level|hochstbestand"},
    {"backorders",
     "backorder|backordered|backorder quantity|quantity backordered|back orders|backlog", "", 0,
     "ruckstand|lieferruckstand"},
    {"reserved",
     "reserved quantity|reserved stock|allocated|allocated quantity|committed|committed quantity",
     "", 0, "reserviert|reservado|reserve"},
    {"due_date",
     "expected date|expected delivery|expected delivery date|expected arrival|eta|po due date", "",
     0,
     "arrival date|delivery date|next delivery|liefertermin|lieferdatum|fecha entrega|date "
     "livraison|data entrega"},
    {"discontinued", "obsolete|end life|eol|is discontinued", "", 0,
     "auslauf|descatalogado|descontinuado"},
    {"description", "item description|product description|material description", "", 0,
     "product name|item name|lineitem name|product "
     "title|bezeichnung|materialkurztext|descripcion|descricao|libelle|designation"},
    {"supplier", "vendor|supplier name|vendor name", "", 0,
     "supplier code|supplier id|vendor code|vendor id|lieferant|proveedor|fornecedor|fournisseur"},
    {"status", "order status|line status|state|estado|statut|etat", "", 0,
     "item status|product status|lifecycle|lifecycle status"},
    {"unit_of_measure",
     "uom|um|base unit of measure|unit|einheit|mengeneinheit|unidad|unidad medida|unite", "", 0},
}};

/// What the label of a row or a column of totals says, in plain lower case.
constexpr std::string_view kTotals =
    "total|totals|grand total|overall total|subtotal|sum|average|result|overall "
    "result|summe|gesamt|gesamtsumme|gesamtergebnis|ergebnis|totaal|eindtotaal|totale|totale "
    "complessivo|total general|total geral|totales|suma|soma";

}  // namespace

bool is_pivot_heading(std::string_view header) {
  return is_one_of(
      plain_letters(header),
      "row labels|zeilenbeschriftungen|etiquetas de fila|etiquettes de lignes|rotulos de linha");
}

bool is_totals_label(std::string_view label) {
  constexpr std::size_t kLongest = 20;
  constexpr std::string_view kFirstLetters =
      "aegorstAEGORST";  // Most names fail here, and quickly.
  if (label.empty() || label.size() > kLongest || is_digit(label.back()) ||
      kFirstLetters.find(label[0]) == std::string_view::npos)
    return false;
  take_suffix(label, ":");
  return is_one_of(plain_letters(label), kTotals);
}

const Field& field(std::string_view name) {
  for (const Field& candidate : kFields) {
    if (candidate.name == name) return candidate;
  }
  throw std::logic_error("no field is called " + std::string(name));
}

}  // namespace cli
