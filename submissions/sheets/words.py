"""What back offices call a deal sheet's columns, and the words that they put in them."""

from pricing_desk.tabular.words import Vocabulary

# Each field's label, and its other names. An earlier name outranks a later one when a sheet has both.
FIELDS = {
    "received_at": (
        "Time received",
        "received,time received,date received,received on,received date,date time received,receipt time,"
        "time of receipt,timestamp,date time,date and time,submitted at,reported at,when,接收时间,收到时间,报送时间,"
        "提交时间,日期时间,recibido,recibido el,fecha y hora,fecha hora,fecha de recepcion,recepcion",
    ),
    "date": ("Date received, with the time apart", "day,trade date,deal date,日期,成交日期,交易日期,fecha"),
    "time": (
        "Time of day, with the date apart",
        "received time,hour,trade time,deal time,时间,成交时间,交易时间,hora,hora de recepcion",
    ),
    "code": ("Price code", "price code,index code,symbol,代码,价格代码,指数代码,codigo,clave"),
    "source": (
        "Source",
        "submitter,company,company name,source name,contributor,reported by,participant,来源,信息来源,数据来源,公司,"
        "公司名称,企业,企业名称,报价单位,报送单位,fuente,empresa,compania,informante",
    ),
    "side": (
        "Side",
        "buy/sell,b/s,buy or sell,buyer/seller,buyer or seller,market side,direction,买卖方向,买卖,方向,买/卖方,"
        "lado,compra/venta,comprador/vendedor,parte",
    ),
    "role": ("The source's role", "source role,company type,角色,企业类型,rol"),
    "kind": (
        "Kind",
        "type,data type,deal type,trade type,price type,quote type,类型,种类,类别,数据类型,价格类型,交易类型,"
        "tipo,tipo de dato,tipo de operacion,operacion",
    ),
    "price": ("Price", "unit price,deal price,trade price,px,价格,单价,成交价,成交价格,报价,precio,precio unitario"),
    "price_unit": ("Price unit", "price uom,price per,价格单位,计价单位,unidad de precio"),
    "currency": ("Currency", "ccy,curr,币种,货币,moneda,divisa"),
    "volume": (
        "Volume",
        "tonnage,quantity,qty,vol,weight,lot size,数量,成交量,成交数量,吨数,重量,volumen,cantidad,tonelaje",
    ),
    "volume_unit": ("Volume unit", "quantity unit,qty unit,数量单位,重量单位,unidad de volumen,unidad de cantidad"),
    "unit": ("Unit, of the price or the volume", "units,uom,单位,unidad"),
    "heard": ("Heard", "hearsay,second hand,听闻,传闻,据悉,oido,de oidas,escuchado"),
    "firm": ("Firm", "firm quote,实盘,firme,en firme"),
    "open_market": ("Open market", "公开市场,mercado abierto"),
    "vat": ("VAT", "vat basis,tax,vat included,含税,是否含税,增值税,税,iva"),
    "weight_basis": ("Weight basis", "weighing,计重方式,计量方式,计重,base de peso"),
    "weight_deviation_pct": (
        "Weight deviation (%)",
        "weight deviation,deviation,deviation %,负差,磅差,重量偏差,desviacion,desviacion de peso",
    ),
    "credit_days": (
        "Days of credit",
        "credit,days of credit,days credit,payment days,账期,账期天数,信用天数,dias de credito,credito",
    ),
    "deal_ref": (
        "Deal reference",
        "deal reference,reference,ref,deal id,trade id,deal no,contract no,contract number,合同号,合同编号,成交编号,"
        "referencia,folio",
    ),
    "counterparty": ("Counterparty", "other party,交易对手,对手方,对方,contraparte"),
    "related_party": ("Related party", "affiliate,关联交易,关联方,parte relacionada"),
    "side_terms": ("Side terms", "special terms,附加条件,condiciones especiales"),
    "notes": ("Notes", "note,comment,comments,remark,remarks,备注,说明,notas,nota,comentarios,observaciones"),
}
HEADERS = Vocabulary("a column", {name: f"{name},{words}" for name, (_, words) in FIELDS.items()})

_BUYS = "consumer,end user,终端,用户,终端用户,consumidor"
_SELLS = "producer,生产商,productor"
SIDES = Vocabulary(
    "a side: write buy or sell",
    {
        "buy": f"buy,buyer,b,bought,buying,buy side,purchase,买,买方,买入,买家,采购,需方,compra,comprador,{_BUYS}",
        "sell": f"sell,seller,s,sold,selling,sell side,sale,卖,卖方,卖出,卖家,销售,供方,venta,vendedor,{_SELLS}",
    },
)
# A mill sells steel but buys scrap, so that word settles nothing.
ROLES = Vocabulary("a role", {"buy": f"buyer,买方,comprador,{_BUYS}", "sell": f"seller,卖方,vendedor,{_SELLS}"})
# A kind, and what else the words say.
KINDS = Vocabulary(
    "a kind of data point: write transaction, aggregate, bid, offer or indication",
    {
        ("transaction", ""): "transaction,transactions,deal,deals,trade,trades,traded,done,done deal,sale,purchase,txn,"
        "成交,交易,成交价,实际成交,transaccion,operacion,trato,venta,compra,cierre",
        ("transaction", "heard"): "heard deal,deal heard,heard trade,heard transaction,传闻成交,听闻成交",
        ("aggregate", ""): "aggregate,aggregated,汇总,汇总成交,agregado",
        ("bid", ""): "bid,bids,递盘,递价,出价,买价,买盘,还盘,询盘,demanda,puja,oferta de compra,postura de compra",
        ("bid", "firm"): "firm bid",
        ("offer", ""): "offer,offers,offered,ask,报盘,报价,卖价,卖盘,发盘,oferta,oferta de venta,postura de venta",
        ("offer", "firm"): "firm offer,实盘,oferta en firme",
        ("indication", ""): "indication,indications,indicative,estimate,assessment,tradeable,tradable,tradeable value,"
        "guide price,估价,评估价,指导价,参考价,意向价,可成交价,indicacion,indicativo,estimacion,estimado",
    },
)
VAT = Vocabulary(
    "a VAT basis: write included or excluded",
    {
        "included": "included,incl,inc,inclusive,incl vat,inc vat,vat included,with vat,yes,y,true,含税,含,是,"
        "incluido,con iva,iva incluido,si",
        "excluded": "excluded,excl,ex,exclusive,ex vat,excl vat,vat excluded,without vat,no,n,false,不含税,不含,未税,"
        "否,excluido,sin iva,mas iva,no incluido",
    },
)
WEIGHT_BASES = Vocabulary(
    "a weight basis: write theoretical or actual",
    {
        "theoretical": "theoretical,theoretical weight,theo,理计,理论,理重,理论重量,检尺,teorico,peso teorico",
        "actual": "actual,actual weight,weighed,过磅,磅计,实重,实际,实际重量,检斤,real,peso real",
    },
)
NO_CREDIT = Vocabulary("", {True: "cash,sight,at sight,lc at sight,现款,现金,即期,contado,a la vista"})
DAYS = Vocabulary("", {True: ",d,day,days,net,net days,天,日,dias"})
ANONYMOUS = Vocabulary("", {True: "anonymous,anon,unknown,匿名,anonimo"})
