/** The types that X.680 and X.681 define in terms of others, in the form that they take on the wire. */
export const PRELUDE = `
Prelude DEFINITIONS IMPLICIT TAGS ::= BEGIN

TYPE-IDENTIFIER ::= CLASS { &id OBJECT IDENTIFIER UNIQUE, &Type } WITH SYNTAX { &Type IDENTIFIED BY &id }
ABSTRACT-SYNTAX ::= CLASS { &id OBJECT IDENTIFIER UNIQUE, &Type, &property BIT STRING }
  WITH SYNTAX { &Type IDENTIFIED BY &id [HAS PROPERTY &property] }

INSTANCE-OF ::= [UNIVERSAL 8] SEQUENCE { type-id OBJECT IDENTIFIER, value [0] ANY DEFINED BY type-id }

EXTERNAL ::= [UNIVERSAL 8] SEQUENCE {
  direct-reference OBJECT IDENTIFIER OPTIONAL,
  indirect-reference INTEGER OPTIONAL,
  data-value-descriptor ObjectDescriptor OPTIONAL,
  encoding CHOICE {
    single-ASN1-type [0] ANY DEFINED BY direct-reference, octet-aligned [1] OCTET STRING, arbitrary [2] BIT STRING
  }
}

EMBEDDED-PDV ::= [UNIVERSAL 11] SEQUENCE { identification [0] ANY, data-value [2] OCTET STRING }
CHARACTER-STRING ::= [UNIVERSAL 29] SEQUENCE { identification [0] ANY, string-value [2] OCTET STRING }

END`;
